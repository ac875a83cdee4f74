;;; Choosing one branch of a search, and running the search again to follow it.  Only the second
;;; run pays for a history.  A path is the list of a branch and those that it has split from.
(define-module (chrkanren debug why branches)
  #:use-module (chrkanren debug observe)
  #:use-module (chrkanren debug steps)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:export (furthest-failure first-answer follow))

(define most-events 300000)

;; The goals that the user wrote count first, then those that Scheme code or a library made.
(define written-goal (expt 2 30))

(define (watch-ends thunk on-end)
  "Call (ON-END query event path progress events) for each branch that fails or has an answer."
  (define branches (make-hash-table))   ;to (progress . path); those that fill tables are not here
  (define events 0)
  (hashv-set! branches 0 (list 0 0))
  (observe-goals
   (lambda (query event branch . details)
     (define state (hashv-ref branches branch))
     (define (advance! file)
       (set-car! state (+ (car state) (if (and file (not (library-file? file))) written-goal 1))))
     (set! events (+ events 1))
     (when state
       (case event
         ((goal) (advance! (and=> (caddr details) car)))
         ((fire) (advance! (rule-position (car details))))
         ((fork) (hashv-remove! branches branch)
                 (for-each (lambda (child)
                             (hashv-set! branches child (cons* (car state) child (cdr state))))
                           details))
         ((fail answer) (hashv-remove! branches branch)
                        (on-end query event (cdr state) (car state) events)))))
   thunk))

(define (furthest-failure thunk)
  "Return the path of the failure that came furthest in THUNK's query, or #f; the number of
failures; and whether those were all."
  (define best #f)
  (define best-progress #f)
  (define failures 0)
  (define all?
    (let/ec stop
      (watch-ends thunk
                  (lambda (query event path progress events)
                    ;; The failure of a test is no reason for that of the query.
                    (let ((progress (if (query-tentative? query) -1 progress)))
                      (set! failures (+ failures 1))
                      (when (or (not best) (> progress best-progress))
                        (set! best path)
                        (set! best-progress progress))
                      (when (and (> events most-events) (>= best-progress 0)) (stop #f)))))
      #t))
  (values best failures all?))

(define (first-answer thunk)
  "Return the path of the first answer of THUNK's query, or #f."
  (let/ec return
    (watch-ends thunk (lambda (query event path . _) (when (eq? event 'answer) (return path))))
    #f))

(define (follow path thunk on-event on-end)
  "Call (ON-EVENT query event details) along PATH, and return (ON-END query) at its end.  Return #f
if the query does not come there again."
  (define members (make-hash-table))
  (for-each (lambda (branch) (hashv-set! members branch #t)) path)
  (let/ec return
    (observe-goals (lambda (query event branch . details)
                     (when (hashv-ref members branch)
                       (match event
                         ('fail (return (on-end query)))
                         ('answer (on-event query event details) (return (on-end query)))
                         ((or 'goal 'fire 'fork) (on-event query event details))
                         (_ #f))))
                   thunk)
    #f))
