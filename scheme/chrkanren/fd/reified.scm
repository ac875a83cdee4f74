;;; Constraints whose truth is a variable: 1 if the constraint holds, and 0 if it does not.
(define-module (chrkanren fd reified)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd bounds)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd linear)
  #:use-module (chrkanren fd sums)
  #:use-module (srfi srfi-1)
  #:export (membership comparison))

(define-constraint (membership x d bit) #f #:documentation "BIT says whether X is in the domain D.")
(define-constraint (comparison relation sum bit) #f
  #:documentation "BIT says whether SUM is in RELATION (=, =/= or <=) to 0.")

(define-constraint (revise-membership x d bit) #f)

(define-rules
  (forall fd-member (x d) (forget (membership x d 1)) => (within x d))
  (forall fd-not-member (x d) (forget (membership x d 0)) => (exclude x d))
  (forall fd-membership (x d bit done) (forget (membership x d bit))
    => (whenever domain `((,x . ,any-change) (,bit . ,fixing)) quick done
                 (revise-membership x d bit)))

  (forall fd-membership-known (x d bit) (forget (revise-membership x d bit))
    (ground number? bit)
    => (retire) (membership x d bit))
  (forall fd-membership-open (x d bit) (forget (revise-membership x d bit))
    => (let ((own (attribute-ref domain x)))
         (if (eq? (domain-remove own d) own)
             (conj (retire) (within bit 0))
             (if (eq? (domain-intersection own d) own)
                 (conj (retire) (within bit 1))
                 succeed)))))

(define-constraint (simple-comparison relation sum bit) #f)
(define-constraint (revise-comparison form xs bit) #f)

(define (decide form xs bit)
  (define (restated) (comparison (form-relation form) (form->sum form xs) bit))
  (define (one-unknown?)
    (let ((unknowns (filter var? (vector->list xs))))
      (every (lambda (x) (eq? x (car unknowns))) unknowns)))
  (cond ((not (var? bit)) (restated))
        ((sum-verdict form xs) => (lambda (truth) `((,bit . ,truth) . ,succeed)))
        ((and (not (eq? (form-relation form) '<=)) (one-unknown?)) (restated))
        (else '())))

(define-rules
  (forall fd-true (relation sum) (forget (comparison relation sum 1)) => (linear relation sum))
  (forall fd-false (relation sum) (forget (comparison relation sum 0))
    => (apply linear (negation relation sum)))
  (forall fd-comparison (relation sum bit) (forget (comparison relation sum bit))
    => (simple-comparison relation (simplify relation sum) bit))

  (forall fd-constant-comparison (relation c bit) (forget (simple-comparison relation `(,c) bit))
    => (membership c (solutions relation 0 1) bit))
  (forall fd-unary-comparison (relation c a x bit)
    (forget (simple-comparison relation `(,c (,a . ,x)) bit))
    => (membership x (solutions relation c a) bit))
  (forall fd-long-comparison (relation sum bit done) (forget (simple-comparison relation sum bit))
    => (let ((form (sum->form relation sum)) (xs (sum->vector sum)))
         (whenever domain (on bounds (cons bit (sum-variables sum))) ordinary done
                   (revise-comparison form xs bit))))
  (forall fd-revise-comparison (form xs bit) (forget (revise-comparison form xs bit))
    => (attribute-narrow-each domain (decide form xs bit))))
