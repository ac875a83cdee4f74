;;; The heart of the finite-domain solver: each variable's domain, and the ways to narrow it.
;;;
;;; The domain is an attribute of the variable, and has two values or more.  A propagator is a
;;; constraint that a demon posts whenever a domain changes in a way that matters to it.  Its rules
;;; narrow other domains, and bind the variable `done' when it has nothing more to say.
(define-module (chrkanren fd domains)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd conversion)
  #:export (domain domains-of unknown declare declare-all declared? integrals integers truths
            within at-least at-most exclude narrow-each
            on aliasing fixing any-change bounds
            wide? wide-step muted solver-constraints add-solver-constraints!))

(define-constraint (has-domain x d) #f)
(define-constraint (is-not x atom) #f)
(define domain (make-attribute has-domain #:exclusion is-not #:domains? #t))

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
(define-constraint (integrals xs who) #f
  #:documentation "Each of the list XS is an integer, as the relation WHO needs.")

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

  (forall fd-integrals-end (who) (forget (integrals '() who)))
  (forall fd-integrals-next (x xs who) (forget (integrals (cons x xs) who))
    => (if (or (exact-integer? x) (and (var? x) (attribute-ref domain x)))
           (numbero x)
           (declare x integers who))
       (integrals xs who))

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
(define-constraint (narrow-each outcome done) #f
  #:documentation "Act on the OUTCOME of a propagator's arithmetic: a list of pairs (x . domain).
If it ends in a goal and not in (), that goal takes the propagator's place.")
(define-constraint (wide-step x) #f
  #:documentation "X has been narrowed 16 more times, and its domain is still wide.")
(define-constraint (muted x) #f
  #:documentation "X is creeping, so narrowing it wakes nothing while its domain is vast.")
(define-constraint (narrow x old new) #f)

(define (wide? d)
  "Return true if the domain D has too many values to step through."
  (> (domain-size d) 256))

(define-rules
  (forall fd-within (x d) (forget (within x d))
    => (let ((old (attribute-ref domain x))) (narrow x old (domain-intersection old d))))
  (forall fd-exclude (x d) (forget (exclude x d))
    => (let ((old (attribute-ref domain x))) (narrow x old (domain-remove old d))))
  (forall fd-at-least (x n) (forget (at-least x n))
    => (let ((old (attribute-ref domain x)))
         (if (< (domain-min old) n) (narrow x old (domain-from old n)) succeed)))
  (forall fd-at-most (x n) (forget (at-most x n))
    => (let ((old (attribute-ref domain x)))
         (if (> (domain-max old) n) (narrow x old (domain-up-to old n)) succeed)))

  (forall fd-narrow-next (x d rest done) (forget (narrow-each `((,x . ,d) . ,rest) done))
    => (let ((old (attribute-ref domain x))) (narrow x old (domain-intersection old d)))
       (narrow-each rest done))
  (forall fd-narrow-end (done) (forget (narrow-each '() done)))
  (forall fd-replace (goal done) (forget (narrow-each goal done)) => (== done #t) goal))

;; Bounds could chase each other towards infinity.  Those that seem to are kept, but wake nothing
;; until the domain is finite.
(define (unbounded-events x old new)
  (define (explodes? before after)
    (and (exact? before) (> (integer-length after) 256)))
  (cond ((exact? (domain-size new)) everything)
        ((or (> (attribute-version domain x) 1024)
             (explodes? (domain-min old) (domain-min new))
             (explodes? (domain-max old) (domain-max new)))
         0)
        (else (domain-change old new))))

(define-rules
  (forall fd-unchanged (x old new) (forget (narrow x old new)) (scheme eq? old new))
  (forall fd-few-values (x old new) (forget (narrow x old new))
    (scheme (lambda (d) (< (domain-size d) 2)) new)
    => (if (zero? (domain-size new)) fail (== x (domain-min new))))
  (forall fd-narrower (x old new) (forget (narrow x old new))
    (scheme (lambda (d) (<= (domain-size d) 256)) old)
    => (attribute-set domain x new (domain-change old new)))
  (forall fd-muted (x old new) (muted x) (forget (narrow x old new))
    (scheme (lambda (d) (> (domain-size d) 65536)) new)
    (scheme (lambda (d) (exact-integer? (domain-size d))) old)
    => (attribute-set domain x new 0))
  (forall fd-was-wide (x old new) (forget (narrow x old new))
    => (attribute-set domain x new (if (exact-integer? (domain-size old))
                                       (domain-change old new)
                                       (unbounded-events x old new)))
       (if (and (= (modulo (attribute-version domain x) 16) 15) (wide? new))
           (wide-step x)
           succeed)))
