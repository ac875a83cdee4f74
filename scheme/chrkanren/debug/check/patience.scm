;;; The checkers run a program's Scheme code on values that its author never meant it for.  It may
;;; print, raise an error, recur without end or loop, and none of that may stop the check.
(define-module (chrkanren debug check patience)
  #:use-module (chrkanren search)
  #:use-module (ice-9 control)
  #:use-module (ice-9 exceptions)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (system vm vm)
  #:export (call-with-watchdog call-patiently call-catching))

(define seconds-for-each-call 1)
(define most-stack-words (expt 2 20))
(define microseconds-between-polls 50000)

;; #f, or (deadline . escape) inside `call-patiently'.
(define current-watch (make-fluid #f))

(define (poll)
  (match (fluid-ref current-watch)
    ((deadline . escape) (when (> (get-internal-run-time) deadline) (escape)))
    (#f #f)))

(define (call-with-watchdog thunk)
  "Call THUNK, in which `call-patiently' can interrupt a loop, and whose output is discarded."
  (define watched (current-thread))
  (define watching? #f)
  (define (watch)
    (usleep microseconds-between-polls)
    (when watching?
      (system-async-mark poll watched)
      (watch)))
  (dynamic-wind (lambda () (set! watching? #t) (call-with-new-thread watch))
                (lambda () (parameterize ((current-output-port (%make-void-port "w"))) (thunk)))
                (lambda () (set! watching? #f))))

(define (call-patiently thunk too-long)
  "The value of THUNK, or that of TOO-LONG if it takes too much processor time or stack."
  (define deadline
    (+ (get-internal-run-time) (* seconds-for-each-call internal-time-units-per-second)))
  ((let/ec return
     (define (escape) (return too-long))
     (with-fluids ((current-watch (cons deadline escape)))
       (const (call-with-stack-overflow-handler most-stack-words thunk escape))))))

(define (call-catching thunk on-error)
  "The value of THUNK, or that of ON-ERROR if it raises an error.  Ctrl-C is none, nor is a limit."
  (guard (error ((not (or (eq? (exception-kind error) 'signal) (search-limit-error? error)))
                 (on-error)))
    (thunk)))
