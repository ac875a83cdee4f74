;;; Control over a search: its order, answers on demand, limits, and single steps.
(define-module (chrkanren search)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine copies)
  #:use-module (chrkanren engine goals)
  #:use-module (chrkanren engine queries)
  #:use-module (ice-9 atomic)
  #:use-module (ice-9 exceptions)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:autoload (chrkanren engine conflicts) (conflict-among)
  #:autoload (chrkanren engine streams) (answers-of)
  #:re-export (depth-first storedo deciding)
  #:export (findallo failso copy-termo conflicto run-stream
            call-with-limits search-limit-error? search-limit-error-limit search-limit-error-answers
            start-search search-step! search-done? search-stream))

(defrel (findallo template goal answers)
  "(findallo template goal answers)
ANSWERS is the list of a copy of TEMPLATE for each answer of GOAL, which leaves no trace."
  (fresh (bag)
    (open-bag bag)
    (conda ((exhaustively goal (add-to-bag bag template solvable?)))
           (succeed (empty-bag bag answers)))))

(defrel (failso goal)
  "(failso goal)
GOAL has no answer, as things stand."
  (condu ((exhaustively goal) fail)
         (succeed)))

(define* (copy-termo term copy #:key (except '()))
  "COPY is TERM with new variables, under copies of the constraints on the old ones.  The
variables in EXCEPT are shared instead, and the constraints on them alone are not copied."
  (copy-except term copy except))

(define (conflicto labelled labels)
  "LABELLED is a list of pairs (label . goal) whose goals cannot all hold, as things stand.  LABELS
are those of a minimal set that cannot, in their order.  The goals leave no trace."
  (project (labelled) (conflict-among labelled labels)))

(documented storedo "(storedo (constraint argument ...))
Succeeds once for each stored CONSTRAINT whose arguments unify with these, oldest first.")

;;; Answers on demand

(define-syntax run-stream
  (lambda (form)
    "(run-stream (variable ...) goal ...)
Return the answers that run* would, as a SRFI 41 stream that searches only on demand."
    (syntax-case form ()
      ((_ . rest) #`(answers-of #,(query-expression 'paper form #'rest))))))

;;; Limits

(define-exception-type &search-limit-error &error
  make-search-limit-error limit-error?
  (limit limit-error-limit)
  (answers limit-error-answers))

(define (search-limit-error? object)
  "Return true if OBJECT is the exception that call-with-limits raises."
  (limit-error? object))

(define (search-limit-error-limit error)
  "Return the name of the limit that was reached: seconds, steps or bytes."
  (limit-error-limit error))

(define (search-limit-error-answers error)
  "Return the answers that the query had found when the limit stopped it."
  (limit-error-answers error))

(define* (call-with-limits thunk #:key seconds steps bytes)
  "Call THUNK.  If the queries inside it together pass a limit, raise an exception that
satisfies search-limit-error?.  SECONDS is real time, STEPS counts turns of the search and
firings of rules, and BYTES bounds the growth of live memory."
  (define bounds `((seconds . ,seconds) (steps . ,steps) (bytes . ,bytes)))
  (define (checked name)
    (let ((bound (assq-ref bounds name)))
      (unless (or (not bound) (and (real? bound) (>= bound 0)))
        (scm-error 'wrong-type-arg "call-with-limits" "#:~a must be a non-negative number, not ~s"
                   (list name bound) (list bound)))
      (and bound (< bound most-positive-fixnum) bound)))
  (define (whole bound) (and bound (inexact->exact (floor bound))))
  (define (stop limit answers)
    (raise-exception
     (make-exception (make-search-limit-error limit answers)
                     (make-exception-with-origin 'call-with-limits)
                     (make-exception-with-message
                      (simple-format #f "the search reached its limit of ~a ~a"
                                     (assq-ref bounds limit) limit)))))
  (define limits
    (make-limits (checked 'seconds) (whole (checked 'steps)) (whole (checked 'bytes)) stop))
  (dynamic-wind
    (lambda () (enter-limits! limits))
    (lambda () (with-fluids (((limits-fluid) limits)) (thunk)))
    (lambda () (leave-limits! limits))))

;;; Stepping

(define-record-type <search>
  (make-search query place answers)
  search?
  (query search-query)
  (place search-place)                  ;an atomic box, since one thread only may take an answer
  (answers latest-answers set-latest-answers!))

(set-record-type-printer! <search> (lambda (search port) (display "#<search>" port)))

(define (without-shortcuts make-query)
  (make-search (with-fluids ((optimizing #f)) (make-query)) (make-atomic-box (make-place)) '()))

(define-syntax start-search
  (lambda (form)
    "(start-search (variable ...) goal ...)
Return the search that run* would make, before its first step."
    (syntax-case form ()
      ((_ . rest) #`(without-shortcuts (lambda () #,(query-expression 'paper form #'rest)))))))

(define (search-step! search)
  "Advance SEARCH by one step.  Return the answer that the step gave, or #f."
  (let* ((box (search-place search))
         (place (atomic-box-ref box))
         (answers (if (fill! query-step! (search-query search) place) (list (car place)) '())))
    (set-latest-answers! search answers)
    (and (pair? answers)
         (eq? place (atomic-box-compare-and-swap! box place (cdr place)))
         (car answers))))

(define (search-done? search)
  "Return true if SEARCH has nothing left to do."
  (and (query-exhausted? (search-query search))
       (not (filled? (atomic-box-ref (search-place search))))))

(define (search-stream search)
  "Return the stream of SEARCH in the seven forms of the paper: (empty), (solution answer s),
(mplus s s), (bind s goal), (pause state goal), (propagating s), (paused-propagating state)."
  (let ((stream (query-stream (search-query search)))
        (answers (latest-answers search)))
    (if (pair? answers)
        (list 'solution (car answers) stream)
        stream)))
