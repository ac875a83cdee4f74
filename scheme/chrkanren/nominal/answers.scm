;;; Tidying the classes for an answer.
;;;
;;; Members that differ only by names which they lack are unified, so that a disequality between
;;; them fails.  Then the members and names that the answer has no other reason to show are dropped.
(define-module (chrkanren nominal answers)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal classes)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal swapping)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1))

;; A class is the list (root avoided-names (π ...) ((member . π) ...)).
(define (classes-of facts)
  (define table (make-hash-table))
  (for-each (lambda (fact)
              (hashq-set! table (car fact) (cons fact (hashq-ref table (car fact) '()))))
            facts)
  (map (lambda (root)
         (define (all kind)
           (filter-map (match-lambda ((_ k fact) (and (eq? k kind) fact))) (hashq-ref table root)))
         (let ((avoided (concatenate (all 'avoids))))
           (list root avoided (all 'fixed)
                 (acons root '() (map (match-lambda ((y . π) (cons y (restricted π avoided))))
                                      (all 'image))))))
       (term-variables (map car facts))))

(define (members-of class)
  (map car (fourth class)))

(define (twins class)
  "Return the pairs of members of CLASS that must be equal."
  (define by-size (make-hash-table))
  (filter-map (match-lambda
                ((and member (y . π))
                 (let* ((others (hashv-ref by-size (length π) '()))
                        (twin (find (lambda (other) (same-permutation? π (cdr other))) others)))
                   (unless twin (hashv-set! by-size (length π) (cons member others)))
                   (and twin (cons y (car twin))))))
              (fourth class)))

(define (one-of variables)
  (let ((table (make-hash-table)))
    (for-each (lambda (x) (hashq-set! table x #t)) variables)
    (lambda (x) (hashq-ref table x))))

(define (type-of class)
  "Return the type constraint that some member of CLASS is under, or #f."
  (any variable-type (members-of class)))

(define (projected class order)
  "Return CLASS with only the members that are in the table ORDER, rooted at the first, or #f."
  (define (rank member) (hashq-ref order (car member)))
  (match-let (((_ avoided fixers members) class))
    (match (sort (filter rank members) (lambda (a b) (< (rank a) (rank b))))
      (() #f)
      ((and kept ((root . ρ) . _))
       (let ((avoided (map (renamer ρ) avoided)))
         (list root avoided
               (map (lambda (π) (after ρ π (inverse ρ))) fixers)
               (map (match-lambda ((y . π) (cons y (restricted (after π (inverse ρ)) avoided))))
                    kept)))))))

(define (post class shown?)
  (match-let (((root avoided fixers members) class))
    (conj (match (filter shown? avoided) (() succeed) (names (avoids root names)))
          (apply conj (map (lambda (π) (fixed π root)) fixers))
          (apply conj (map (match-lambda ((y . π) (permuted y π root))) (cdr members))))))

(define (post-projections classes shown)
  (define order (make-hash-table))
  (for-each (lambda (x rank) (hashq-set! order x rank)) shown (iota (length shown)))
  (define (typed class)
    (let ((type (type-of class)))
      (if type (map type (filter (lambda (x) (hashq-ref order x)) (members-of class))) '())))
  (let* ((kept (filter-map (lambda (class) (projected class order)) classes))
         (in-use? (one-of (append shown (term-variables (map cddr kept)))))
         (shown? (lambda (name) (every in-use? (term-variables name)))))
    (apply conj (append (append-map typed classes)
                        (map (lambda (class) (post class shown?)) kept)))))

(define (tidy-classes query linked classes)
  (match (append-map twins classes)
    (() (fresh (constrained shown)
          (constrained-variables (filter (one-of linked) (append-map members-of classes))
                                 constrained)
          (linked-variables (cons query constrained) shown)
          (project (shown) (post-projections classes shown))))
    (pairs (conj (apply conj (map (lambda (class) (post class (const #t))) classes))
                 (== (map car pairs) (map cdr pairs))
                 (tidy query)))))

(define-constraint (tidy query))
(define-constraint (gather facts result))
(define-constraint (needs-tidying) #f)
(define-constraint (tidied) #f)
(define-constraint (shown-fresh name x) `(hasho ,name ,x))

(define-rules
  (forall nominal-untidy-image (query y π x) (reifying query) (image y π x) => (needs-tidying))
  (forall nominal-untidy-fixed (query π x) (reifying query) (fixed π x) => (needs-tidying))
  (forall nominal-untidy-avoids (query x names) (reifying query) (avoids x names)
    => (needs-tidying))
  (forall nominal-untidy-once () (needs-tidying) (forget (needs-tidying)))
  (forall nominal-tidy-answer (query) (reifying query) (needs-tidying) => (tidy query) (tidied))

  (forall nominal-tidy (query linked facts) (forget (tidy query))
    => (linked-variables query linked)
       (gather '() facts)
       (project (linked facts) (tidy-classes query linked (classes-of facts))))
  (forall nominal-gather-image (facts result y π x) (forget (gather facts result) (image y π x))
    => (gather `((,x image (,y . ,π)) . ,facts) result))
  (forall nominal-gather-fixed (facts result π x) (forget (gather facts result) (fixed π x))
    => (gather `((,x fixed ,π) . ,facts) result))
  (forall nominal-gather-avoids (facts result x names)
    (forget (gather facts result) (avoids x names))
    => (gather `((,x avoids ,names) . ,facts) result))
  (forall nominal-gather-type (facts result x type) (gather facts result)
    (forget (class-type x type)))
  (forall nominal-gathered (facts result) (forget (gather facts result)) => (=== result facts))

  ;; An answer shows one name at a time.  The rules of other libraries may yet bind x.
  (forall nominal-show-freshness (x names) (tidied) (avoids x names)
    => (apply conj (map (lambda (name) (shown-fresh name x)) names)))
  (forall nominal-shown-known (name x) (forget (shown-fresh name x)) (ground (const #t) x))
  (forall nominal-shown-twice (name x) (shown-fresh name x) (forget (shown-fresh name x))))
