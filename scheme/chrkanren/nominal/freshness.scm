;;; a # t: the name a is not free in the term t.
(define-module (chrkanren nominal freshness)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal classes)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:export (hasho avoid free-in?))

(define-constraint (hasho name term)
  #:documentation "NAME is not free in TERM.")

(define-constraint (avoid term names)
  #:documentation "None of the list of names is free in term.")

(define-constraint (avoid-under name body names)
  `(hasho ,(if (null? (cdr names)) (car names) names) ,(make-tie name body))
  #:documentation "As `avoid', on a tie whose name is not known yet.")

(define (freshness-goals names term)
  "Return #f if one of NAMES is free in TERM, and otherwise the goals on its unknown parts."
  (define sought? (one-of-names names))
  (define bound (make-hash-table))
  (define visited (make-hash-table))
  (define goals '())
  (define (free? name) (not (hashq-ref bound (name-key name))))
  (define (require! goal) (set! goals (cons goal goals)))
  ;; The scope is the list of the binders that hide one of the names.
  (define (visit term scope)
    (cond ((nom? term) (not (and (sought? term) (free? term))))
          ((not (or (pair? term) (var? term) (term-parts term))) #t)
          ((eq? (hashq-ref visited term) scope) #t)
          (else (hashq-set! visited term scope) (enter term scope))))
  (define (enter term scope)
    (cond ((pair? term) (and (visit (car term) scope) (visit (cdr term) scope)))
          ((var? term) (require! (avoid term (filter free? names))) #t)
          ((not (tie? term)) (every (lambda (part) (visit part scope)) (term-parts term)))
          ((not (binder? term))
           (require! (avoid-under (tie-name term) (tie-body term) (filter free? names)))
           #t)
          ((visit (tie-name term) scope) (visit (tie-body term) scope))
          (else
           (hashq-set! bound (name-key (tie-name term)) #t)
           (and (visit (tie-body term) (cons term scope))
                (hashq-remove! bound (name-key (tie-name term)))))))
  (and (visit term '()) (reverse! goals)))

(define (free-in? name term)
  "Return true if NAME is free in the known part of TERM."
  (not (freshness-goals (list name) term)))

(define (all-among? names others)
  (every (one-of-names others) names))

(define-rules
  (forall nominal-hash (name term) (forget (hasho name term)) (ground (const #t) name)
    => (begin (check-name 'hasho name) (avoid term (list name))))

  (forall nominal-avoid-nothing (term) (forget (avoid term '())))
  (forall nominal-avoid-unknown (x names) (forget (avoid x names)) (scheme var? x)
    => (with-root x (lambda (π root) (avoids root (map (renamer (inverse π)) names)))))
  (forall nominal-avoid (term names) (forget (avoid term names))
    => (let ((goals (freshness-goals names term)))
         (if goals (apply conj goals) fail)))

  (forall nominal-nothing-under (name body) (forget (avoid-under name body '())))
  (forall nominal-avoid-under (name body names) (forget (avoid-under name body names))
    (ground (const #t) name)
    => (avoid (make-tie name body) names))

  (forall nominal-avoids-known (x names) (forget (avoids x names)) (ground (const #t) x)
    => (avoid x names))
  (forall nominal-avoids-already (x names others) (avoids x others) (forget (avoids x names))
    (scheme all-among? names others))
  (forall nominal-avoids-both (x names others) (forget (avoids x names) (avoids x others))
    => (avoids x (distinct-names (append others names)))))
