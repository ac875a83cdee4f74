;;; a # t: the name a is not free in the term t.
(define-module (chrkanren nominal freshness)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal classes)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:export (hasho avoid avoid-under free-in?))

(define-constraint (hasho name term)
  #:documentation "NAME is not free in TERM.")

(define-constraint (avoid term names)
  #:documentation "None of the list of names is free in term.")

(define-constraint (avoid-under name body names)
  `(hasho ,(if (null? (cdr names)) (car names) names) ,(make-tie name body))
  #:documentation "As `avoid', on a tie whose name is not known yet.")

(define-constraint (avoids-too x names) #f)

(define (freshness-goals names term)
  "Return #f if one of NAMES is free in TERM, and otherwise the goals on its unknown parts."
  (define sought? (one-of-names names))
  (define bound (make-table))
  (define memo (make-memo))
  (define goals '())
  (define (free? name) (not (table-ref bound (name-key name))))
  (define (allowed? name) (not (and (sought? name) (free? name))))
  (define (require! goal) (set! goals (cons goal goals)) #t)
  (define free-names (make-name-finder))
  (define (signature term) (map allowed? (or (free-names term) names)))
  ;; The scope is the list of the binders that hide one of the names.
  (define (visit term scope)
    (cond ((nom? term) (allowed? term))
          ((atom? term) #t)
          (else (remembered memo term (scope) (signature term) (enter term scope)))))
  (define (still-free scope) (if (null? scope) names (filter free? names)))
  (define (enter term scope)
    (cond ((pair? term) (and (visit (car term) scope) (visit (cdr term) scope)))
          ((binder? term) (under-binder (tie-name term) (tie-body term) scope))
          ((tie? term) (require! (avoid-under (tie-name term) (tie-body term) (still-free scope))))
          ((var? term) (require! (avoid term (still-free scope))))
          (else (every (lambda (part) (visit part scope)) (term-parts term)))))
  (define (under-binder name body scope)
    (if (allowed? name)
        (visit body scope)
        (let ((result (begin (table-set! bound (name-key name) #t) (visit body (cons name scope)))))
          (table-set! bound (name-key name) #f)
          result)))
  (and (visit term '()) (reverse! goals)))

(define (free-in? name term)
  "Return true if NAME is free in the known part of TERM."
  (not (freshness-goals (list name) term)))

(define (preimages π names)
  (if (null? π) names (map (renamer (inverse π)) names)))

(define (all-among? names others)
  (every (one-of-names others) names))

(define-rules
  (forall nominal-hash (name term) (forget (hasho name term)) (ground (const #t) name)
    => (begin (check-name 'hasho name) (avoid term (list name))))

  (forall nominal-avoid-nothing (term) (forget (avoid term '())))
  (forall nominal-avoid-unknown (x names) (forget (avoid x names)) (scheme var? x)
    => (with-root x (lambda (π root) (avoids root (preimages π names)))))
  (forall nominal-avoid (term names) (forget (avoid term names))
    => (let ((goals (freshness-goals names term)))
         (if goals (apply conj goals) fail)))

  (forall nominal-nothing-under (name body) (forget (avoid-under name body '())))
  (forall nominal-avoid-under (name body names) (forget (avoid-under name body names))
    (ground (const #t) name)
    => (avoid (make-tie name body) names))

  (forall nominal-avoids-known (x names) (forget (avoids x names)) (ground (const #t) x)
    => (avoid x names))
  (forall nominal-avoids-again (x names others) (avoids x others) (forget (avoids x names))
    => (if (all-among? names others) succeed (avoids-too x names)))
  (forall nominal-avoids-both (x names others) (forget (avoids-too x names) (avoids x others))
    => (avoids x (names-union names others))))
