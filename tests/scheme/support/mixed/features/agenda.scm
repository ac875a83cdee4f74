;;; Goals that run from the agenda, and a solver made of an absence and aggregates.
(define-module (support mixed features agenda)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed values)
  #:export (in-turn adds-up))

(use-in-programs! '(support mixed features agenda))

(define-constraint (in-turn relation arguments))
(define-constraint (adds-up a b total))
(define-constraint (summing total))
(define-constraint (term n))

(define-rules
  (forall (relation arguments) (priority 2) (forget (in-turn relation arguments))
    => (apply relation arguments))

  (forall (a b total) (forget (adds-up a b total)) (ground (const #t) a b) (none-of (summing _))
    => (if (integers? a b) (conj (term a) (summing total) (term b)) fail))
  (forall (total sum n terms) (priority -1) (forget (summing total)) (sum-of sum n (term n))
    (all-of terms n (forget (term n)))
    => (== total sum)))

;; A search inside a rule's body sees no firing from the agenda, so these stay outside other forms.
(add-form! 'agenda #:outermost? #t
  #:generate (lambda () `(agenda #f ,(any-goal)))
  #:holds? (lambda (env detail goal) (holds? goal env))
  #:code (lambda (detail goal)
           (let ((arguments (arguments-of goal)))
             `(in-turn (lambda ,arguments ,(goal->code goal)) (list ,@arguments))))
  #:excludes '(waits))

(add-form! 'aggregates #:outermost? #t
  #:generate (lambda () `(aggregates #f (adds-up ,(any-integer) ,(any-integer) ,(any-integer))))
  #:holds? (lambda (env detail goal) (holds? goal env))
  #:code (lambda (detail goal) (goal->code goal))
  #:excludes '(waits))

(define-meaning (adds-up a b total) (and (integers? a b total) (= (+ a b) total)))
