;;; The heart of the finite-domain solver: each variable's domain, and the ways to narrow it.
;;;
;;; The domain is an attribute of the variable, and has two values or more.  A propagator is the
;;; goal of a demon, which runs whenever a domain changes in a way that matters to it.  It narrows
;;; other domains, and retires when it has nothing more to say.
;;;
;;; A propagator with much arithmetic leaves that to a procedure, which returns an outcome: a list
;;; of pairs (x . domain), whose end says what becomes of the propagator.  A filter is such a
;;; procedure that sees only a vector of domains, and names each variable by its position.
(define-module (chrkanren fd domains)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd conversion)
  #:export (domain domains-of unknown declare declare-all declared? integral integrals
            integers truths within at-least at-most exclude at-fixpoint
            on aliasing fixing any-change bounds everything immediate quick ordinary slow
            wide? held-back solver-constraints add-solver-constraints!))

(define-constraint (has-domain x d) #f)
(define-constraint (is-not x atom) #f)
(define-constraint (held-back x old) #f
  #:documentation "X has been narrowed from the domain OLD, and its demons have not been told.")
(define domain
  (make-attribute has-domain #:exclusion is-not #:domains? #t #:overseer held-back))

(define (domains-of xs)
  "Return the vector of the present domains of the vector XS.  A value stands for itself."
  (attribute-map domain xs))

(define integers (interval -inf.0 +inf.0))

;; This very object is the domain of a boolean: #f and #t, in that order.
(define truths (interval 0 1))

;;; Events

(define aliasing 0)                     ; Every demon wakes on that.
(define fixing 8)                       ; Every other demon wakes on a binding.
(define any-change domain-shrank)
(define bounds (logior domain-min-rose domain-max-fell))
(define everything (logior any-change bounds))

(define (on events xs)
  "Return the triggers of a demon that waits for EVENTS on each of the list XS."
  (map (lambda (x) (cons x events)) xs))

;;; Priorities, in the order in which they run

(define immediate 0)                    ; restating a constraint after aliasing
(define quick 1)                        ; constant work
(define ordinary 2)                     ; work in proportion to the constraint's size
(define slow 3)                         ; anything dearer

;;; Variables

(define (declared? x)
  "Return true if X is an integer, or a variable that is known to be one."
  (or (exact-integer? x)
      (and (var? x) (let ((d (attribute-ref domain x))) (and d (not (eq? d truths)))))))

(define-constraint (unknown x who) #f
  #:documentation "The variable X has a domain, and so must be labelled.  WHO is the name of the
relation that gave it one.")
(define-constraint (declare x d who) #f
  #:documentation "X is one of the values of D, as the relation WHO needs.")
(define-constraint (declare-all xs d who) #f
  #:documentation "Likewise for each of the list XS.")
(define-constraint (integral x who) #f
  #:documentation "X is an integer, as the relation WHO needs.")
(define-constraint (integrals xs who) #f
  #:documentation "Likewise for each of the list XS.")

(define-rules
  (forall fd-no-choice (x d who) (forget (declare x d who))
    (scheme (lambda (d) (< (domain-size d) 2)) d)
    => (if (zero? (domain-size d)) fail (== x (domain-min d))))
  (forall fd-new-variable (x d who) (forget (declare x d who))
    (scheme (lambda (x) (and (var? x) (not (attribute-ref domain x)))) x)
    => (attribute-set domain x d everything) (numbero x) (unknown x who))
  (forall fd-other-term (x d who n) (forget (declare x d who))
    (ground (lambda (x) (not (number? x))) x)
    => (number-for x n) (declare n d who))
  (forall fd-old-variable (x d who) (forget (declare x d who)) => (numbero x) (has-domain x d))

  (forall fd-declared (d who) (forget (declare-all '() d who)))
  (forall fd-declare-next (x xs d who) (forget (declare-all (cons x xs) d who))
    => (declare x d who) (declare-all xs d who))

  (forall fd-integral (x who) (forget (integral x who))
    => (if (or (exact-integer? x) (and (var? x) (attribute-ref domain x)))
           (numbero x)
           (declare x integers who)))
  (forall fd-integrals-end (who) (forget (integrals '() who)))
  (forall fd-integrals-next (x xs who) (forget (integrals (cons x xs) who))
    => (integral x who) (integrals xs who))

  (forall fd-known (x who) (forget (unknown x who)) (ground (lambda (x) #t) x))
  (forall fd-unknown-twice (x who other) (unknown x who) (forget (unknown x other)))

  ;; Type constraints keep other terms from an integer's place.
  (forall fd-value (x d) (forget (has-domain x d)) (ground number? x)
    => (if (domain-member? d x) succeed fail))
  (forall fd-truth (x d) (forget (has-domain x d)) (ground boolean? x))
  (forall fd-alias (x d) (forget (has-domain x d)) => (within x d))

  (forall fd-not-that (x atom) (forget (is-not x atom)) (scheme var? x)
    => (if (eq? (attribute-ref domain x) truths)
           (if (boolean? atom) (== x (not atom)) succeed)
           (if (exact-integer? atom) (exclude x atom) succeed)))
  (forall fd-not-now (x atom) (forget (is-not x atom))))

;;; The constraints that the solver keeps in the store.  Any other may make a value visible.

(define own-constraints (list domain unknown number-for))

(define (solver-constraints)
  "Return the list of the solver's attribute, and of the stored constraints that are its own."
  own-constraints)

(define (add-solver-constraints! . constraints)
  "Say that CONSTRAINTS are the solver's own: they pass values only to its other variables."
  (set! own-constraints (append constraints own-constraints)))

;;; Narrowing.  Each X is an integer, or a variable that has been declared.

(define-constraint (within x d) #f
  #:documentation "X is one of the values of D.")
(define-constraint (at-least x n) #f
  #:documentation "X is N or more.")
(define-constraint (at-most x n) #f
  #:documentation "X is N or less.")
(define-constraint (exclude x d) #f
  #:documentation "X is none of the values of D.")

(define-rules
  (forall fd-within (x d) (forget (within x d)) => (attribute-narrow domain x d))
  (forall fd-exclude (x d) (forget (exclude x d))
    => (attribute-narrow domain x (domain-remove (attribute-ref domain x) d)))
  (forall fd-at-least (x n) (forget (at-least x n))
    => (attribute-narrow domain x (domain-from (attribute-ref domain x) n)))
  (forall fd-at-most (x n) (forget (at-most x n))
    => (attribute-narrow domain x (domain-up-to (attribute-ref domain x) n))))

;; The end of an outcome after which its own propagator would find nothing new.
(define at-fixpoint #t)

(define (wide? d)
  "Return true if the domain D has too many values to step through."
  (> (domain-size d) 256))
