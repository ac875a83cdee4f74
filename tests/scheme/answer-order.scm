;;; Answers come in the order that the reference promises, whatever the engine skips or reuses.
(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random) (support searches)
             (support streams))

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
                 (agreement expected
                            (map (lambda (answer) (answer->values answer (caddr query)))
                                 (engine query))
                            program query))))))))))

(test-topic "answer order"
  (test-property "with the `run' of (chrkanren)" (scaled 60 4)
    (engine-against-streams
     '((chrkanren) ((chrkanren minikanren) #:select (defrel matche conda condu onceo)))
     (lambda (answer names) (car answer))))
  (test-property "with the `run' of (chrkanren minikanren)" (scaled 60 4)
    (engine-against-streams
     '((chrkanren minikanren) ((chrkanren) #:select (conj disj define-relation)))
     (lambda (answer names) (if (null? (cdr names)) (list answer) answer)))))
