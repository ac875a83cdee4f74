;;; Making sure that the constraints left in an answer have a solution.
;;;
;;; What the rules leave is t ∉ X, X ∪ Y = Z and disjointness, on variables, and disequalities.
;;; Only the last can be in conflict, as in X ⊆ Y, Y ⊆ X, X ≠ Y.  Dovier et al. replace such a
;;; disequality by an element that is in one side alone, with an answer for each way to place it.
;;; Here that witness is only sought, and variables that have none are unified, which fails the
;;; disequality.  Filling the sets with new atoms, one for each witness, then solves everything.
(define-module (chrkanren sets answers)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets membership)
  #:use-module (chrkanren sets operations)
  #:use-module (chrkanren sets terms)
  #:use-module (chrkanren sets witness)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1))

(define (forced-equations constraints)
  "Return a list of the pairs of sets that CONSTRAINTS force to be equal."
  (let* ((waiting (filter (match-lambda ((_ . sets) (every var? sets))) constraints))
         (sets (list->vector (cons set-nil (term-variables waiting))))
         (numbers (make-hash-table)))
    (define number-sets
      (match-lambda ((name . sets) (cons name (map (lambda (s) (hashq-ref numbers s)) sets)))))
    (for-each (lambda (n) (hashq-set! numbers (vector-ref sets n) n)) (iota (vector-length sets)))
    (map (match-lambda ((x . y) (cons (vector-ref sets x) (vector-ref sets y))))
         (inseparable-sets (vector-length sets) (map number-sets waiting)))))

(define (open-tails term)
  "Return the variables that are tails of sets in TERM."
  (define visited (make-hash-table))
  (let collect ((term term) (tails '()))
    (if (hashq-ref visited term)
        tails
        (fold collect
              (if (and (set-cons? term) (var? (set-rest term))) (cons (set-rest term) tails) tails)
              (hashq-set! visited term (or (term-parts term) '()))))))

(define (common-tails a b)
  (lset-intersection eq? (open-tails a) (open-tails b)))

(define-constraint (gathered constraints) #f)
(define-constraint (all-gathered) #f)

(define-rules
  ;; {1, 2 | X} = {2, 1 | X} is entailed only once X is known to be a set.
  (forall common-tails-are-sets (query a b)
    (reifying query) (=/= a b) (scheme pair? (common-tails a b))
    => (apply conj (map seto (common-tails a b))))

  (forall gather-union (query a b c)
    (reifying query) (union a b c)
    => (gathered `((union ,a ,b ,c))))
  (forall gather-disjoint (query a b)
    (reifying query) (disjoint a b)
    => (gathered `((disjoint ,a ,b))))
  (forall gather-together (some more)
    (forget (gathered some) (gathered more))
    => (gathered (append some more)))
  ;; Without a union, nothing but the empty set is forced, and the rules have seen to that.
  (forall gather-finish (query a b c)
    (reifying query) (union a b c)
    => (all-gathered))
  (forall gather-finish-once ()
    (all-gathered) (forget (all-gathered)))

  (forall unify-inseparable-sets (constraints)
    (all-gathered) (forget (gathered constraints))
    (scheme pair? (forced-equations constraints))
    => (let ((equations (forced-equations constraints)))
         (== (map car equations) (map cdr equations)))
       (gathered constraints)))
