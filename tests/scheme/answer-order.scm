;;; Answers come in the order that the reference promises, whatever the engine skips or reuses.
(use-modules (chrkanren search) (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random) (support searches)
             (support streams) (support techniques))

(define (agreement-in settings expected thunk . description)
  "Return one verdict on whether THUNK gives EXPECTED with each of SETTINGS."
  (or (find pair? (map (lambda (setting)
                         (apply agreement expected (with-setting setting (thunk))
                                setting description))
                       settings))
      'agrees))

(define (engine-against-streams imports answer->values)
  (lambda ()
    (let ((program (random-relations)))
      (call-with-program (apply module-using imports) program
        (lambda (engine)
          (several 4 4
            (let ((query (random-search)))
              (match (ordered-answers program query 1500)
                (#f 'skipped)
                (expected
                 (let ((search (engine `(lambda () ,query))))
                   (agreement-in every-setting expected
                                 (lambda ()
                                   (map (lambda (answer) (answer->values answer (caddr query)))
                                        (search)))
                                 program query)))))))))))

(define (answers-within steps thunk)
  (with-exception-handler search-limit-error-answers
    (lambda () (call-with-limits thunk #:steps steps))
    #:unwind? #t))

;; Only a long search looks ahead, and that is too much for the model.
(define (optimised-against-plain)
  (let ((program (random-relations)))
    (call-with-program (module-using '(chrkanren minikanren)
                                     '((chrkanren) #:select (define-relation)))
        program
      (lambda (engine)
        (several 2 2
          (match (random-search)
            (('run _ names . goals)
             (let* ((search (engine `(lambda (count)
                                       (run count (q)
                                         (fresh ,names
                                           (conde ((== q 0) (r0 ,(car names) ,(last names)) ,@goals)
                                                  ((== q 1) ,@goals (r1 ,(last names) ,(car names)))
                                                  ((== q 2) (r2 ,(car names) ,(last names)))))))))
                    (expected (with-setting all-off
                                (answers-within (scaled 4000 600) (lambda () (search #f))))))
               (agreement-in (cons all-on each-off) expected (lambda () (search (length expected)))
                             program goals)))))))))

(test-topic "answer order"
  (test-property "in long searches, with optimisations and without" (scaled 40 2)
    optimised-against-plain)
  (test-property "with the `run' of (chrkanren)" (scaled 60 4)
    (engine-against-streams
     '((chrkanren) ((chrkanren minikanren) #:select (defrel matche conda condu onceo)))
     (lambda (answer names) (car answer))))
  (test-property "with the `run' of (chrkanren minikanren)" (scaled 60 4)
    (engine-against-streams
     '((chrkanren minikanren) ((chrkanren) #:select (conj disj define-relation)))
     (lambda (answer names) (if (null? (cdr names)) (list answer) answer)))))
