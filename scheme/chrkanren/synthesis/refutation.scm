;;; Synthesis guided by counterexamples: each program that fits is shown to the user's procedure,
;;; which accepts it or answers with one more example.
(define-module (chrkanren synthesis refutation)
  #:use-module (chrkanren synthesis examples)
  #:use-module (chrkanren synthesis source)
  #:use-module (chrkanren synthesis task)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (system vm vm)
  #:export (timer refine))

(define (timer seconds)
  "A thunk that says whether SECONDS, which may be #f, have passed."
  (let ((start (get-internal-real-time)))
    (lambda ()
      (and seconds
           (>= (- (get-internal-real-time) start) (* seconds internal-time-units-per-second))))))

;; A helper that never returns would fill the memory long before the time was up.
(define most-stack-words (expt 2 23))

(define (call-with-candidate task program late? receive give-up)
  "Call RECEIVE on PROGRAM as a procedure which, until RECEIVE returns, calls GIVE-UP if LATE?."
  (define on-trial? (make-parameter #f))
  (define (on-call) (when (and (on-trial?) (late?)) (give-up)))
  (define (too-deep) (complain "the stack overflowed as #:refute tried ~s" program))
  (define candidate
    (source->procedure (task-name task) (program-source task program #:on-call on-call)))
  (parameterize ((on-trial? #t))
    (call-with-stack-overflow-handler most-stack-words (lambda () (receive candidate)) too-deep)))

(define (check-new task example examples)
  (unless (match example (((_ ...) _) #t) (_ #f))
    (complain "#:refute must return #f or an example ((input ...) output), not ~s" example))
  (match (parse-examples task (cons example examples))
    ((new . old)
     (when (member new old)
       (complain "#:refute returned ~s, but that is already an example, and the program fits it"
                 example)))))

(define (refine task examples find-program refute late?)
  "The first (FIND-PROGRAM examples) that REFUTE accepts, as its answers are added to EXAMPLES.
Return #f if there is none, or as soon as (LATE?)."
  (let/ec return
    (let try ((examples examples))
      (let* ((program (or (find-program examples) (return #f)))
             (example (call-with-candidate task program late? refute (lambda () (return #f)))))
        (cond ((not example) program)
              (else (check-new task example examples)
                    (and (not (late?)) (try (append examples (list example))))))))))
