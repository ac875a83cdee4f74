;;; Listening to the engine.  An observer is called with (query event branch detail ...):
;;;
;;;   call    relation, the call as a term       fork    the two new branches
;;;   try     rule                               fail
;;;   fire    rule, its witnesses                answer  the answer
;;;   goal    callee, the call, its location; only under `observe-goals'
(define-module (chrkanren debug observe)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:export (observe observe-plainly observe-goals))

(define (observe observer thunk)
  (let ((outer (fluid-ref current-observer)))
    (with-fluids ((current-observer
                   (if outer
                       (lambda event (apply outer event) (apply observer event))
                       observer)))
      (thunk))))

;; Without shortcuts, the active constraint is in the store and every clause is really run.
(define (observe-plainly observer thunk)
  (with-fluids ((optimizing #f))
    (observe observer thunk)))

;; OBSERVER hears of the first query only, and of each goal that starts in it.
(define (observe-goals observer thunk)
  (define subject #f)
  (with-fluids ((narrating #t))
    (observe-plainly (lambda (query . event)
                       (unless subject (set! subject query))
                       (when (eq? query subject) (apply observer query event)))
                     thunk)))
