;;; Limits reach the Scheme code that a query calls, and the engine's long calculations.
(use-modules (chrkanren) (chrkanren search) (support harness)
             (ice-9 control) (ice-9 threads) (srfi srfi-34) (srfi srfi-64))

(define-constraint (ask procedure))
(define-constraint (shown-by show) (show))
(define-rules (forall (p) (forget (ask p)) (scheme (lambda (p) (p)) p)))

(define (spin) (spin))
(define (hoard items) (hoard (cons (make-vector 100 0) items)))

(define-syntax-rule (stopped-by query limit ...)
  "Return the limit that stops QUERY and the answers so far, or `late' after ten seconds."
  (let* ((start (get-internal-real-time))
         (outcome (guard (stop ((search-limit-error? stop)
                                (cons (search-limit-error-limit stop)
                                      (search-limit-error-answers stop))))
                    (call-with-limits (lambda () query) limit ...))))
    (if (> (- (get-internal-real-time) start) (* 10 internal-time-units-per-second))
        'late
        outcome)))

(define-relation (betweeno low high x)
  (project (low) (if (> low high) fail (conde ((== x low)) ((betweeno (+ low 1) high x))))))
(define-relation (countdowno n items)
  (project (n)
    (if (zero? n)
        (== items '())
        (fresh (rest) (== items (cons n rest)) (countdowno (- n 1) rest)))))
(define-relation (squaringo n) (fresh (m) (project (n) (== m (* n n)) (squaringo n))))

(define (in-a-child thunk)
  (let ((child (parameterize ((current-warning-port (%make-void-port "w"))) (primitive-fork))))
    (if (zero? child)
        (begin (alarm 60) (primitive-_exit (if (false-if-exception (thunk)) 0 1)))
        (eqv? 0 (status:exit-val (cdr (waitpid child)))))))

(test-topic "limits"
  (test-equal "time stops an endless guard, with the answers so far"
    '(seconds ((1)))
    (stopped-by (run* (q) (conde ((== q 1)) ((fresh () (ask spin))))) #:seconds 0.3))
  (test-equal "and an endless term" '(seconds) (stopped-by (run* (q) (== q (spin))) #:seconds 0.02))
  (test-equal "and the display of a constraint"
    '(seconds) (stopped-by (run* () (shown-by spin)) #:seconds 0.02))
  (test-equal "and a guard that sleeps"
    '(seconds) (stopped-by (run* () (ask (lambda () (sleep 100)))) #:seconds 0.02))
  (test-equal "and one in an inner query, under wider limits"
    '(seconds)
    (stopped-by (run* () (ask (lambda ()
                                (call-with-limits (lambda () (run* () (ask spin))) #:seconds 1000))))
                #:seconds 0.02))
  (test-equal "and one in a thread that the call starts"
    'seconds
    (call-with-limits
     (lambda ()
       (join-thread (begin-thread (guard (stop (#t (search-limit-error-limit stop)))
                                    (run* () (ask spin))))))
     #:seconds 0.02))
  (test-equal "and one in a child process"
    #t (in-a-child (lambda () (equal? '(seconds) (stopped-by (run* () (ask spin)) #:seconds 0.02)))))
  (test-equal "a guard that catches the exception does not decide the query"
    '(seconds) (stopped-by (run* () (ask (lambda () (false-if-exception (spin))))) #:seconds 0.02))
  (test-equal "bytes stop a guard that hoards"
    '(bytes) (stopped-by (run* () (ask (lambda () (hoard '())))) #:bytes 5000000))
  (test-equal "the handler of a limit is not interrupted in its turn"
    1 (let ((count 0))
        (let/ec leave
          (with-exception-handler (lambda (stop) (set! count (+ count 1)) (usleep 100000) (leave count))
            (lambda () (call-with-limits (lambda () (run* () (ask spin))) #:seconds 0.01))))))
  (test-equal "Scheme code between queries is left alone"
    'done (stopped-by (begin (run* () succeed) (usleep 500000) 'done) #:seconds 0.3))
  (test-equal "a limit leaves no thread of Guile's behind"
    '() (let ((before (all-threads)))
          (stopped-by (run* () (ask spin)) #:seconds 0.01)
          (filter (lambda (thread) (not (memq thread before))) (all-threads))))

  (test-equal "time stops arithmetic on huge numbers"
    '(seconds) (stopped-by (run* () (squaringo (ash 3 4000000))) #:seconds 0.05))
  (let ((count (scaled 2000 20)))
    (test-equal "garbage between the answers does not count as growth"
      count
      (stopped-by (length (run* (x) (depth-first (fresh (items)
                                                   (betweeno 1 count x)
                                                   (countdowno 100 items)))))
                  #:bytes 1000000))))
