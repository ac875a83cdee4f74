;;; Comparing results.  A result is (values items entries): the values of the query's variables, a
;;; multiset of terms for the store, and built-in constraints as an answer shows them.  Two are the
;;; same if a renaming of unknowns turns one into the other.
(define-module (chrkanren debug check results)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (term-parts))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (same-result? same-results?))

(define (renamable? term) (and (unknown? term) (not (constant? term))))

(define (extend-renaming a b renaming)
  "RENAMING, a list of pairs of unknowns, extended to turn A into B, or #f."
  (and renaming
       (cond ((and (renamable? a) (renamable? b))
              (match (find (match-lambda ((from . to) (or (eq? from a) (eq? to b)))) renaming)
                (#f (acons a b renaming))
                ((from . to) (and (eq? from a) (eq? to b) renaming))))
             ((same-constructor? a b) (fold extend-renaming renaming (term-parts a) (term-parts b)))
             (else (and (not (term-parts a)) (equal? a b) renaming)))))

(define (without-one item items)
  (call-with-values (lambda () (break (lambda (other) (eq? other item)) items))
    (lambda (before rest) (append before (cdr rest)))))

(define (pair-off these those renaming finish)
  "Whether some extension of RENAMING turns the multiset THESE into THOSE, and satisfies FINISH."
  (if (null? these)
      (finish renaming)
      (any (lambda (item)
             (and=> (extend-renaming (car these) item renaming)
                    (lambda (renaming)
                      (pair-off (cdr these) (without-one item those) renaming finish))))
           (delete-duplicates those))))

(define disequality? (match-lambda (('=/= (_ _) ..1) #t) (_ #f)))

(define (implies? these those)
  "Whether the disequalities THESE imply THOSE: to violate one of those is to violate one of these."
  (define (violated? bindings)
    (lambda (disequality)
      (every (lambda (pair) (apply equal? (resolve pair bindings))) (cdr disequality))))
  (every (lambda (disequality)
           (let ((bindings (unify-plainly (map first (cdr disequality))
                                          (map second (cdr disequality)) '())))
             (or (not bindings) (any (violated? bindings) these))))
         those))

(define (same-result? a b)
  (define (items result) (append (second result) (remove disequality? (third result))))
  (define (disequalities result) (filter disequality? (third result)))
  (define (same-disequalities? renaming)
    (let ((renamed (map-leaves (lambda (leaf) (or (assq-ref renaming leaf) leaf))
                               (disequalities a))))
      (and (implies? renamed (disequalities b)) (implies? (disequalities b) renamed))))
  (and (= (length (items a)) (length (items b)))
       (and=> (extend-renaming (first a) (first b) '())
              (lambda (renaming) (pair-off (items a) (items b) renaming same-disequalities?)))))

(define (same-results? these those)
  "Whether THESE and THOSE are the same set of results."
  (define (all-among? some others)
    (every (lambda (result) (any (lambda (other) (same-result? result other)) others)) some))
  (and (all-among? these those) (all-among? those these)))
