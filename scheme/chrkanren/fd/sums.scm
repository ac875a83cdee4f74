;;; Linear expressions as data.
;;;
;;; A sum is a list (C (A . X) ...) and stands for C + A*X + ..., with integers C and A.
(define-module (chrkanren fd sums)
  #:use-module (chrkanren domains)
  #:use-module ((chrkanren fd intervals) #:select (multiply))
  #:use-module (chrkanren fd lists)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (sum-constant sum-terms sum-variables sum-scale sum-add merge-like-terms simplify
            normalise negation solutions term-min))

(define (sum-constant sum)
  "Return the constant of SUM."
  (car sum))

(define (sum-terms sum)
  "Return the list of SUM's terms (A . X)."
  (cdr sum))

(define (sum-variables sum)
  "Return the X of each term of SUM."
  (map cdr (sum-terms sum)))

(define (map-coefficients f terms)
  (map (match-lambda ((a . x) (cons (f a) x))) terms))

(define (sum-scale factor sum)
  "Return SUM multiplied by FACTOR."
  (cons (* factor (sum-constant sum)) (map-coefficients (lambda (a) (* factor a)) (sum-terms sum))))

(define (sum-add a b)
  "Return the sum of A and B, not simplified."
  (cons (+ (sum-constant a) (sum-constant b)) (append (sum-terms a) (sum-terms b))))

(define (merged terms)
  (let ((totals (make-hash-table)))
    (for-each (match-lambda ((a . x) (hashq-set! totals x (+ a (hashq-ref totals x 0))))) terms)
    (filter-map (match-lambda
                  ((_ . x) (let ((total (hashq-ref totals x)))
                             (hashq-set! totals x 0)
                             (and (not (zero? total)) (cons total x)))))
                terms)))

(define (merge-like-terms sum)
  "Return SUM with one term for each X."
  (cons (sum-constant sum) (merged (sum-terms sum))))

(define (common-divisor terms)
  (let next ((terms terms) (divisor 0))
    (if (or (null? terms) (= divisor 1)) divisor (next (cdr terms) (gcd (caar terms) divisor)))))

(define (reduce-by-gcd relation constant terms)
  (let ((divisor (common-divisor terms)))
    (cond ((<= divisor 1) (cons constant terms))
          ((or (eq? relation '<=) (zero? (remainder constant divisor)))
           (cons (ceiling-quotient constant divisor)
                 (map-coefficients (lambda (a) (quotient a divisor)) terms)))
          (else '(1)))))                ; No integers make it 0, as with 2x + 4y + 1.

(define (like-terms? terms)
  (match terms
    ((or () (_)) #f)
    (((_ . x) (_ . y)) (eq? x y))
    (_ (repeats? (map cdr terms)))))

(define (simplify relation sum)
  "Return a sum that is in RELATION (=, =/= or <=) to 0 for the same integers as SUM is.
Its variables are distinct, and its coefficients nonzero and without a common divisor."
  (let split ((terms (sum-terms sum)) (constant (sum-constant sum)) (unknown '()))
    (match terms
      (() (let ((terms (reverse! unknown)))
            (reduce-by-gcd relation constant (if (like-terms? terms) (merged terms) terms))))
      (((0 . _) . rest) (split rest constant unknown))
      (((a . (? exact-integer? n)) . rest) (split rest (+ constant (multiply a n)) unknown))
      ((term . rest) (split rest constant (cons term unknown))))))

(define (normalise relation sum)
  "Return the list of a relation among =, =/= and <=, and a sum, that hold just when SUM is in
RELATION to 0."
  (case relation
    ((= =/= <=) (list relation sum))
    ((<) (list '<= (sum-add '(1) sum)))
    ((>=) (list '<= (sum-scale -1 sum)))
    ((>) (normalise '< (sum-scale -1 sum)))))

(define (negation relation sum)
  "Return the list of the relation and the sum that hold just when SUM is not in RELATION to 0."
  (normalise (case relation ((=) '=/=) ((=/=) '=) ((<=) '>)) sum))

(define (solutions relation c a)
  "Return the domain of the X for which C + A*X is in RELATION to 0.  A is 1 or -1."
  (let ((root (- (* a c))))
    (case relation
      ((=) root)
      ((=/=) (domain-remove (interval -inf.0 +inf.0) root))
      ((<=) (if (= a 1) (interval -inf.0 root) (interval root +inf.0))))))

(define (term-min a domain)
  "Return the least value of A*X for X in DOMAIN."
  (* a (if (positive? a) (domain-min domain) (domain-max domain))))
