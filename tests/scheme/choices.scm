;;; Decision trees, and the tests of `conda' and `condu', against the model of streams: the same
;;; answers in the same order, also where rules on `==' have a say.
(use-modules (chrkanren search) (ice-9 match) (srfi srfi-1) (srfi srfi-34) (srfi srfi-41)
             (srfi srfi-64) (support clauses) (support harness) (support programs) (support random)
             (support streams) (support techniques))

;; Each of these is equal to the first of its list, under the rules that come with it below.
(define twin-atoms '(k kay))
(define twin-vectors '(#(twin 0) #(twin 1)))

(define (without-twins term)
  (cond ((member term twin-atoms) (car twin-atoms))
        ((member term twin-vectors) (car twin-vectors))
        ((pair? term) (cons (without-twins (car term)) (without-twins (cdr term))))
        ((vector? term) (list->vector (without-twins (vector->list term))))
        (else term)))

(define (values-of answers) (without-twins (map car answers)))

;; Each slice stops the search wherever its fuel ends, which may be inside the test of a `conda'.
;; With rules on `==' it could be inside the trial of a disequality, which cannot be resumed.
(define (read-in-slices stream count)
  (let again ((steps 1))
    (guard (stop ((search-limit-error? stop) (again (+ steps 1))))
      (call-with-limits (lambda () (stream->list count stream)) #:steps steps))))

(define settings
  `(,all-on ,all-off (decision-trees) (superinstructions) (local-attempts) (running-ahead)))

(define (verdicts program engine prelude sliced? names goals)
  (define (expected)
    (ordered-answers (without-twins program) `(run 12 ,names ,@(without-twins goals)) 6000))
  (define (verdict expected thunk how)
    (if expected (agreement expected (values-of (thunk)) how program goals) 'skipped))
  (define (searcher . form) (engine `(lambda () ,form)))
  (let ((interleaved (expected))
        (search (apply searcher 'run 12 names `(,@prelude ,@goals)))
        (stream (apply searcher 'run-stream names `(,@prelude ,@goals))))
    `(,@(map (lambda (setting)
               (verdict interleaved (lambda () (with-setting setting (search))) setting))
             settings)
      ,@(if sliced? (list (verdict interleaved (lambda () (read-in-slices (stream) 12)) 'slices)) '())
      ,(verdict (parameterize ((prolog-order? #t)) (expected))
                (searcher 'run 12 names `(depth-first (fresh () ,@prelude ,@goals)))
                'depth-first))))

(define* (engine-against-streams #:key (imports '()) (definitions '()) (atoms '()) (prelude '())
                                 sliced?)
  (lambda ()
    (parameterize ((more-atoms atoms))
      (let* ((themes (random-themes)) (program (random-choices themes)))
        (call-with-program
            (apply module-using '(chrkanren) '((chrkanren search) #:select (depth-first run-stream))
                   '((chrkanren minikanren) #:select (defrel conda condu)) imports)
            (append definitions program)
          (lambda (engine)
            (concatenate
             (several 6 6 (call-with-values (lambda () (random-choice-query themes))
                            (lambda (names goals)
                              (verdicts program engine prelude sliced? names goals)))))))))))

(define-syntax-rule (test-choices name option ...)
  (test-property name (scaled 10 1) (engine-against-streams option ...)))

(define (load-library name) (resolve-interface name))

(test-topic "choices"
  (test-choices "with no rules" #:sliced? #t)
  (test-choices "with a constraint that every binding wakes"
    #:definitions '((define-constraint (watch term) #f)
                    (define-rules (forall (a b) (forget (watch (cons a b))) => (watch a) (watch b))))
    #:prelude '((watch (list x y z out)))
    #:sliced? #t)
  (test-choices "with a rule on vectors"
    #:definitions '((define-rules (forall (m n) (forget (== (vector 'twin m) (vector 'twin n))))))
    #:atoms twin-vectors)
  (test-choices "with a rule on atoms"
    #:definitions '((define-rules (forall () (forget (== 'k 'kay)))))
    #:atoms twin-atoms)
  (test-choices "with a rule on tagged lists"
    #:definitions '((define-rules (forall (a b) (forget (== `(box ,a) `(box ,b))) => (== a b)))))
  (test-choices "with a rule that sees variables"
    #:definitions '((define-rules
                      (forall (a v) (forget (== `(box ,a) v)) (scheme var? v) => (=== v `(box ,a))))))
  (test-choices "with a rule that keeps every equation"
    #:definitions '((define-rules (forall (a b) (== a b) => (=== a a)))))
  ;; Last, since their rules stay.
  (for-each load-library '((chrkanren sets) (chrkanren nominal)))
  (test-choices "with sets and names loaded")
  (test-choices "and a rule on tagged lists too"
    #:definitions '((define-rules (forall (a b) (forget (== `(box ,a) `(box ,b))) => (== a b))))))
