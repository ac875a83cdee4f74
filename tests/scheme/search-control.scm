;;; (chrkanren search): answers on demand, limits, and single steps.
(use-modules (chrkanren) (chrkanren search) (support harness)
             (ice-9 threads) (srfi srfi-1) (srfi srfi-41) (srfi srfi-64))

(define-relation (naturalo n)
  (conde [(== n 'z)] [(fresh (m) (== n `(s ,m)) (naturalo m))]))
(define-relation (forever) (forever))
(define-relation (growo x) (conde [(growo (cons 0 x))] [(growo (cons 1 x))]))

(define-constraint (spin))
(define-constraint (ask procedure))
(define-constraint (item n))
(define-constraint (join))
(define-constraint (choose x))
(define-constraint (idle x))
(define-rules
  (forall () (forget (idle 'never)))
  (forall () (forget (spin)) => (spin))
  (forall (p) (forget (ask p)) (scheme (lambda (p) (p)) p))
  (forall (a b c) (join) (item a) (item b) (item c) (ground < (+ a b c) 0) => fail)
  (forall (x) (choose x) => (conde [(== x 1)] [(== x 2)])))

(define (stopped thunk . limits)
  "Return the limit that stopped THUNK followed by the answers so far, or `finished'."
  (with-exception-handler
      (lambda (error)
        (if (search-limit-error? error)
            (cons (search-limit-error-limit error) (search-limit-error-answers error))
            (raise-exception error)))
    (lambda () (apply call-with-limits thunk limits) 'finished)
    #:unwind? #t))

(define (views search count)
  (map-in-order (lambda (_) (search-step! search) (search-stream search)) (iota count)))

(define (forms-in view)
  (cons (car view)
        (case (car view)
          ((mplus) (append-map forms-in (cdr view)))
          ((bind propagating) (forms-in (cadr view)))
          ((solution) (forms-in (caddr view)))
          (else '()))))

(test-topic "search-control"
  (test-equal "a stream has the answers of run, in order"
    (run 5 (n) (naturalo n))
    (stream->list 5 (run-stream (n) (naturalo n))))
  (test-equal "a finite stream ends" '(((1))) (stream->list (run-stream (q) (== q 1))))
  (test-equal "a stream searches no further than it is asked to"
    '((1))
    (stream-car (run-stream (q) (conde [(== q 1)] [(forever)]))))
  (test-equal "streams can be read in turns"
    '((((z)) ((z))) ((((s z))) (((s z)))))
    (stream->list 2 (stream-zip (run-stream (n) (naturalo n)) (run-stream (n) (naturalo n)))))
  (test-raises "a stream that a guard broke says so" ("cannot go on")
    (let ((answers (run-stream () (ask (lambda () (throw 'broken))))))
      (catch 'broken (lambda () (stream-car answers)) list)
      (stream-car answers)))

  (test-equal "limits that are not reached change nothing"
    '(((1)))
    (call-with-limits (lambda () (run* (q) (== q 1))) #:seconds 100 #:steps 100 #:bytes 1e8))
  (test-equal "a limit carries the answers so far"
    '(steps ((1)) ((2)))
    (stopped (lambda () (run* (q) (conde [(== q 1)] [(== q 2)] [(forever)]))) #:steps 1000))
  (test-equal "time stops a relation" '(seconds) (stopped (lambda () (run 1 () (forever))) #:seconds 0.01))
  (test-equal "steps stop a rule" '(steps) (stopped (lambda () (run 1 () (spin))) #:steps 1000))
  (test-equal "steps stop a join that never fires"
    '(steps)
    (stopped (lambda () (run 1 () (apply conj (map item (iota 300))) (join))) #:steps 10000))
  (test-equal "steps stop wakings that fire nothing"
    '(steps)
    (stopped (lambda ()
               (run 1 ()
                 (let alias ((depth 50) (x 0))
                   (if (zero? depth)
                       (apply conj (map (lambda (_) (idle x)) (iota 400)))
                       (fresh (inner) (alias (- depth 1) inner) (== inner x))))))
             #:steps 10000))
  (test-equal "steps stop one huge unification"
    '(steps)
    (stopped (lambda () (run 1 () (== (iota 100000) (iota 100000)))) #:steps 1000))
  (test-equal "bytes stop a search that grows"
    '(bytes)
    (stopped (lambda () (run 1 (q) (growo q))) #:bytes (scaled 20000000 500000)))
  (test-equal "garbage does not count as growth"
    '(steps)
    (stopped (lambda ()
               (run 1 () (let again () (fresh (x) (== x (make-list 50 0)) (again)))))
             #:bytes 8000000 #:steps (scaled 40000 1000)))
  (test-equal "queries share a limit"
    '(steps)
    (list-head (stopped (lambda () (while #t (run 1 (q) (== q 1)))) #:steps 1000) 1))
  (test-equal "an outer limit holds inside an inner one"
    '(steps)
    (stopped (lambda () (call-with-limits (lambda () (run 1 () (forever))) #:seconds 1000))
             #:steps 1000))
  (test-equal "a limit reaches a guard's query, and reports the outer answers"
    '(steps ((1)))
    (stopped (lambda () (run* (q) (conde [(== q 1)] [(ask (lambda () (run 1 () (forever))))])))
             #:steps 1000))
  (test-equal "a stream goes on after a limit"
    '((steps) ((late)))
    (let ((answers (run-stream (q) (let wait ((n 300))
                                     (if (zero? n) (== q 'late) (fresh () (wait (- n 1))))))))
      (let ((outcome (stopped (lambda () (stream-car answers)) #:steps 50)))
        (list outcome (stream-car answers)))))
  (test-equal "a continuation captured between queries can be resumed, still under its limits"
    '(((1)) (steps))
    (call-with-prompt 'pause
      (lambda ()
        (stopped (lambda ()
                   (abort-to-prompt 'pause (caar (run* (q) (== q '(1)))))
                   (run 1 () (forever)))
                 #:steps 1000))
      (lambda (resume first) (list first (resume)))))
  (test-equal "limits end with their call, in a thread that outlives it"
    '((()))
    (let* ((gate (make-mutex))
           (thread (with-mutex gate
                     (call-with-limits
                      (lambda () (begin-thread (with-mutex gate (run* () succeed))))
                      #:steps 0))))
      (join-thread thread)))
  (test-equal "threads share the count of their call"
    '((steps) (steps))
    (call-with-limits
     (lambda ()
       (map join-thread
            (map (lambda (_) (begin-thread (stopped (lambda () (run 1 () (forever)))))) '(1 2))))
     #:steps 20000))
  (test-raises "the message names the limit" ("1000 steps")
    (call-with-limits (lambda () (run 1 () (forever))) #:steps 1000))
  (test-raises "a limit is a number" ("#:seconds" "soon") (call-with-limits list #:seconds 'soon))

  (test-equal "a search starts as a pause, whose answers are bound to the last step"
    '(bind (pause ((_.0)) (conde (== _.0 1) (== _.0 2))) answer)
    (search-stream (start-search (q) (conde [(== q 1)] [(== q 2)]))))
  (test-equal "steps give the answers of run"
    (run* (q) (choose q))
    (let ((search (start-search (q) (choose q))))
      (let next ()
        (cond ((search-done? search) '())
              ((search-step! search) => (lambda (answer) (cons answer (next))))
              (else (next))))))
  (test-same-items "all seven forms can be seen"
    '(empty solution mplus bind pause propagating paused-propagating)
    (delete-duplicates
     (append-map forms-in
                 (append (views (start-search (q) (choose q) (numbero q)) 8)
                         (views (start-search () (spin)) 1))))))
