;;; States with unknowns, and what a body does to them.  A body runs to its end with no rule in
;;; between: its constraints, and its calls of relations too, are only put in the store.
(define-module (chrkanren debug check states)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check kinds)
  #:use-module (chrkanren debug check marks)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check terms)
  #:use-module (chrkanren engine)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (make-item item-operator item-arguments item-origin relation-item?
            make-state state-store state-history with-store with-history
            in-state marks-of run-body unfold-relation on-equating))

;; A constraint in the store.  Its origin is its position in the query, or #f if a body posted it.
(define-record-type <item>
  (make-item operator arguments origin)
  item?
  (operator item-operator)
  (arguments item-arguments)
  (origin item-origin))

(define (relation-item? item) (and (site-of (item-operator item)) #t))

(define-immutable-record-type <state>
  (%make-state bindings store marks history)
  state?
  (bindings state-bindings with-bindings)
  (store state-store with-store)        ;newest first
  (marks state-marks with-marks)
  (history state-history with-history)) ;(reading item ...) for each propagation that has fired

(define (make-state store marks) (%make-state '() store marks '()))
(define (in-state term state) (resolve term (state-bindings state)))
(define (marks-of state) (in-state (state-marks state) state))

;; A thunk, which is told of each goal whose meaning depends on the rules on `=='.
(define on-equating (make-parameter (const #f)))

(define (equate a b state)
  (define (fits? binding)
    (match binding
      ((unknown . value) (or (not (bound? unknown)) (not (bound? value))
                             (overlap? (kinds-of unknown) (kinds-of value))))))
  (let ((bindings (unify a b (state-bindings state) (negate constant?) ask-equal)))
    (if (and bindings (every fits? bindings)) (list (with-bindings state bindings)) '())))

(define (post operator arguments state)
  (define (is? . operators) (memq operator operators))
  ;; Making the goal checks the number of arguments.
  (unless (false-if-exception (apply operator arguments)) (raise-error))
  (when (or (is? == =/= absento) (operator-type operator)) ((on-equating)))
  (cond ((is? == ===) (equate (first arguments) (second arguments) state))
        ((or (is? =/= absento) (eq? (operator-type operator) 'plain))
         (list (with-marks state (cons (cons operator arguments) (state-marks state)))))
        ((or (operator-constraint? operator) (site-of operator))
         (list (with-store state (cons (make-item operator arguments #f) (state-store state)))))
        (else (give-up "its body uses ~s, which the checker cannot follow"
                       (operator-name operator)))))

(define (run-body body environment start)
  "The states in which the goal BODY ends, from the state START."
  (define (in-turn goals environment state)
    (fold (lambda (goal states) (append-map (lambda (state) (run goal environment state)) states))
          (list state) goals))
  (define (in-branches goals environment state)
    (append-map (lambda (goal) (run goal environment state)) goals))
  (define (call operator operands environment state)
    (cond ((eq? operator conj) (in-turn operands environment state))
          ((memq operator (list disj disj-in-order)) (in-branches operands environment state))
          (else (post operator (evaluate-all operands environment) state))))
  (define (run-value value state)
    (match (goal-call value)
      ((operator . arguments) (call operator (map (lambda (x) `(quote ,x)) arguments) '() state))
      (#f (cond ((unknown? value) (give-up "its body runs a goal that it was given"))
                ((and (not (operator? value)) (read-code value))
                 => (lambda (code) (run code '() state)))
                (else (raise-error))))))
  (define (run-unguarded goal environment state)
    (match goal
      (('conj . goals) (in-turn goals environment state))
      (('conde . goals) (in-branches goals environment state))
      (('commit name . _) (give-up "its body uses ~s, which depends on the order of goals" name))
      (('if test then else) (run (if (holds? test environment) then else) environment state))
      (('let slot value goal)
       (run goal (acons slot (evaluate value environment) environment) state))
      (('fresh slots goal)
       (run goal (append (map (lambda (slot) (cons slot (local-unknown 'new))) slots) environment)
            state))
      (('call _ ('quote (? operator? operator)) . operands)
       (call operator operands environment state))
      ;; All that this closure does is to make a goal.
      (('closure ((or 'fresh 'conde) . _) procedure . slots)
       (run-value (apply procedure (evaluate-all slots environment)) state))
      (_ (run-value (evaluate goal environment) state))))
  ;; Queries that raise an error are left aside.  In any other, this branch has failed before here.
  (define (run goal environment state)
    (if (and (eq? (state-bindings state) (state-bindings start))
             (eq? (state-marks state) (state-marks start)))
        (run-unguarded goal environment state)
        (attempt (lambda () (run-unguarded goal environment state))
                 (match-lambda (('raises) '()) (cause (abandon cause))))))
  (filter (lambda (state) (satisfiable? (marks-of state))) (run body environment start)))

(define (unfold-relation item state)
  "The states in which the call ITEM has given way to the body of its relation."
  (let ((arguments (in-state (item-arguments item) state)))
    (run-body (read-code (item-operator item)) (map cons (iota (length arguments)) arguments)
              (with-store state (delq item (state-store state))))))
