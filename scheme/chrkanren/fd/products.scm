;;; Multiplication, with propagation of bounds.
(define-module (chrkanren fd products)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd cycles)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd linear)
  #:use-module (srfi srfi-11)
  #:export (product))

(define-constraint (product x y z) #f #:documentation "X * Y = Z.")
(define-constraint (revise-product x y z done) #f)
(define-constraint (factor x y z done) #f)

(define (factors dz dy)
  "Return a domain that holds each X for which X * Y = Z can hold, given the domains DZ and DY."
  (cond ((not (domain-member? dz 0))
         (domain-remove (quotient-range ceiling-quotient floor-quotient dz dy) 0))
        ((domain-member? dy 0) integers)
        (else (quotient-range ceiling-quotient floor-quotient dz dy))))

(define (narrow-by-corners x y z)
  (let ((dx (attribute-ref domain x)) (dy (attribute-ref domain y)) (dz (attribute-ref domain z)))
    (cond ((or (fixed? x) (fixed? y)) (product x y z))
          ((eq? x y) `((,z . ,(square-range dx)) (,x . ,(root-range dz))))
          (else `((,z . ,(product-range dx dy)) (,x . ,(factors dz dy)) (,y . ,(factors dz dx)))))))

;; When all is positive and finite, as usual, no corners need comparing.
(define (narrow-product x y z)
  (let-values (((x-low x-high) (domain-bounds (attribute-ref domain x)))
               ((y-low y-high) (domain-bounds (attribute-ref domain y)))
               ((z-low z-high) (domain-bounds (attribute-ref domain z))))
    (define-inlinable (narrowing v low high new-low new-high rest)
      (if (or (< low new-low) (> high new-high)) (acons v (interval new-low new-high) rest) rest))
    (define-inlinable (factor v low high least greatest other-low other-high rest)
      (narrowing v low high
                 (if (< least z-low) (+ (quotient (- z-low 1) other-high) 1) low)
                 (if (> greatest z-high) (quotient z-high other-low) high)
                 rest))
    (if (and (not (eq? x y)) (> x-low 0) (> y-low 0) (> z-low 0)
             (exact-integer? (+ x-high y-high z-high)))
        (let ((least (* x-low y-low)) (greatest (* x-high y-high))
              (low-high (* x-low y-high)) (high-low (* x-high y-low)))
          (if (or (> least z-high) (< greatest z-low))
              fail
              (narrowing z z-low z-high least greatest
                         (factor x x-low x-high low-high high-low y-low y-high
                                 (factor y y-low y-high high-low low-high x-low x-high '())))))
        (narrow-by-corners x y z))))

;; Gaps matter only around 0.
(define (triggers x y z)
  (define (negative-part? v) (negative? (domain-min (attribute-ref domain v))))
  (on (if (or (negative-part? x) (negative-part? y)) any-change bounds) (list x y z)))

(define-rules
  (forall fd-product-left (x y z) (forget (product x y z)) (ground number? x)
    => (linear '= `(0 (,x . ,y) (-1 . ,z))))
  (forall fd-product-right (x y z) (forget (product x y z)) (ground number? y)
    => (linear '= `(0 (,y . ,x) (-1 . ,z))))
  (forall fd-product (x y z done factored) (forget (product x y z))
    => (note-product x y z)
       (whenever domain `((,z . ,fixing)) 1 factored (factor x y z factored))
       (whenever domain (triggers x y z) 2 done (revise-product x y z done)))

  (forall fd-product-known (x y z done) (forget (revise-product x y z done))
    (ground number? x) (ground number? y)
    => (== done #t) (within z (* x y)))
  (forall fd-product-trivial (x y z done) (forget (revise-product x y z done))
    (scheme (lambda (x y) (or (eq? x 0) (eq? x 1) (eq? y 0) (eq? y 1))) x y)
    => (== done #t) (product x y z))
  (forall fd-revise-product (x y z done) (forget (revise-product x y z done))
    => (narrow-each (narrow-product x y z) done)))

;;; Divisors
;;;
;;; With the product known, bounds would creep from one divisor to the next a step at a time.

(define greatest-factored (expt 2 44))

(define (divisors n)
  "Return the domain of the divisors of N, which is positive."
  (let try ((d 1) (found '()))
    (cond ((> (* d d) n) (either-sign (domain-union-all found)))
          ((zero? (remainder n d)) (try (+ d 1) (cons* d (quotient n d) found)))
          (else (try (+ d 1) found)))))

(define (narrow-to-divisors x y n)
  (if (and (wide? (attribute-ref domain x)) (wide? (attribute-ref domain y))
           (<= 1 (abs n) greatest-factored))
      (let ((d (divisors (abs n)))) `((,x . ,d) (,y . ,d) . ,succeed))
      succeed))

(define-rules
  (forall fd-factor (x y z done) (forget (factor x y z done))
    => (if (var? z) succeed (narrow-each (narrow-to-divisors x y z) done))))
