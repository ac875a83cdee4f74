;;; A minimal set of goals that has no answer, by trials that may not end.
(define-module (chrkanren debug why minimal)
  #:use-module (chrkanren engine)
  #:use-module (ice-9 control)
  #:use-module (ice-9 exceptions)
  #:use-module (srfi srfi-1)
  #:export (steps-to-fail trial minimal-failing))

;; Not `call-with-limits', whose exception could be mistaken for that of a limit around it.
(define (bounded steps thunk)
  "Return `answer' or `none' for the answers that THUNK returns, or `endless' after STEPS."
  (let/ec leave
    (let ((limits (make-limits #f steps #f (lambda (limit answers) (leave 'endless)))))
      (dynamic-wind
        (lambda () (enter-limits! limits))
        (lambda () (with-fluids (((limits-fluid) limits)) (if (null? (thunk)) 'none 'answer)))
        (lambda () (leave-limits! limits))))))

(define (steps-to-fail thunk)
  "Return #f if THUNK returns an answer.  Otherwise return a bound on the steps that it takes."
  (let try ((steps 25000))
    (case (bounded steps thunk)
      ((answer) #f)
      ((none) steps)
      (else (try (* 4 steps))))))

(define (trial steps thunk)
  "Like `bounded', but return `raises' for an error, as when Scheme code misses a goal's binding."
  (define (program-error? exception)
    (if (eq? (exception-kind exception) '%exception)
        (not (and (exception-with-origin? exception)
                  (eq? (exception-origin exception) 'call-with-limits)))
        (not (memq (exception-kind exception) '(quit signal interrupt out-of-memory)))))
  (let/ec leave
    (with-exception-handler
     (lambda (exception)
       (if (program-error? exception) (leave 'raises) (raise-exception exception #:continuable? #t)))
     (lambda () (bounded steps thunk)))))

(define (minimal-failing items outcome-of)
  "Drop each of ITEMS without which OUTCOME-OF the rest is still `none'.  Return what is left, and
an alist of those without which the outcome is not known."
  ;; A trial that was endless may end once another item has gone, so the last pass drops nothing.
  (let pass ((kept items) (untried (reverse items)) (doubts '()) (dropped? #f))
    (cond ((pair? untried)
           (let* ((others (delq (car untried) kept))
                  (outcome (outcome-of others)))
             (case outcome
               ((none) (pass others (cdr untried) doubts #t))
               ((answer) (pass kept (cdr untried) doubts dropped?))
               (else (pass kept (cdr untried) (acons (car untried) outcome doubts) dropped?)))))
          (dropped? (pass kept (reverse kept) '() #f))
          (else (values kept doubts)))))
