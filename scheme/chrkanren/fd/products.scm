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
(define-constraint (square x z) #f)
(define-constraint (restate-product datum xs) #f)
(define-constraint (notice-square x y z) #f)
(define-constraint (factor x y z) #f)

(define (factors dz dy)
  "Return a domain that holds each X for which X * Y = Z can hold, given the domains DZ and DY."
  (cond ((not (domain-member? dz 0))
         (domain-remove (quotient-range ceiling-quotient floor-quotient dz dy) 0))
        ((domain-member? dy 0) integers)
        (else (quotient-range ceiling-quotient floor-quotient dz dy))))

(define (narrow-positive x-low x-high y-low y-high z-low z-high)
  "Return the outcome for finite and positive bounds, where no corners need comparing."
  (define-inlinable (raised low other-high z-low)
    (if (< (multiply low other-high) z-low) (+ (quotient (- z-low 1) other-high) 1) low))
  (define-inlinable (lowered high other-low z-high)
    (if (> (multiply high other-low) z-high) (quotient z-high other-low) high))
  (define-inlinable (narrowing position low high new-low new-high rest)
    (if (and (eq? low new-low) (eq? high new-high))
        rest
        (acons position (interval new-low new-high) rest)))
  ;; Bounds may creep for long, so after a few passes the solver gets its turn to notice.
  (let pass ((xl x-low) (xh x-high) (yl y-low) (yh y-high) (left 4))
    (let ((zl (larger z-low (multiply xl yl))) (zh (smaller z-high (multiply xh yh))))
      (if (or (> zl zh) (> xl xh) (> yl yh))
          fail
          (let ((xl* (raised xl yh zl)) (xh* (lowered xh yl zh))
                (yl* (raised yl xh zl)) (yh* (lowered yh xl zh)))
            (let ((stable? (and (eq? xl xl*) (eq? xh xh*) (eq? yl yl*) (eq? yh yh*))))
              (if (or stable? (eq? left 0))
                  (narrowing 2 z-low z-high zl zh
                             (narrowing 0 x-low x-high xl* xh*
                                        (narrowing 1 y-low y-high yl* yh*
                                                   (if stable? at-fixpoint '()))))
                  (pass xl* xh* yl* yh* (- left 1)))))))))

(define (filter-product _ ds)
  (let*-values (((dx dy dz) (values (vector-ref ds 0) (vector-ref ds 1) (vector-ref ds 2)))
                ((x-low x-high) (domain-bounds dx))
                ((y-low y-high) (domain-bounds dy))
                ((z-low z-high) (domain-bounds dz)))
    (cond ((and (fixed? dx) (fixed? dy)) `((2 . ,(* dx dy)) . ,succeed))
          ((and (> x-low 0) (> y-low 0) (> z-low 0) (not (eq? dx 1)) (not (eq? dy 1))
                (exact-integer? x-high) (exact-integer? y-high) (exact-integer? z-high))
           (narrow-positive x-low x-high y-low y-high z-low z-high))
          ((or (fixed? dx) (fixed? dy)) restate-product)
          (else `((2 . ,(product-range dx dy)) (0 . ,(factors dz dy)) (1 . ,(factors dz dx)))))))

(define (filter-square _ ds)
  (let ((dx (vector-ref ds 0)) (dz (vector-ref ds 1)))
    (if (fixed? dx)
        `((1 . ,(* dx dx)) . ,succeed)
        `((1 . ,(square-range dx)) (0 . ,(root-range dz))))))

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
       (whenever domain `((,z . ,fixing)) quick factored (factor x y z))
       (if (eq? x y)
           (square x z)
           (conj (whenever domain (on aliasing (list x y)) immediate done (notice-square x y z))
                 (whenever domain (triggers x y z) ordinary done
                           (attribute-filter domain (vector x y z) filter-product #f)))))
  (forall fd-restate-product (x y z) (forget (restate-product #f (vector x y z)))
    => (product x y z))

  (forall fd-now-square (x z) (forget (notice-square x x z)) => (retire) (square x z))
  (forall fd-not-square (x y z) (forget (notice-square x y z)))
  (forall fd-square (x z done) (forget (square x z))
    => (whenever domain (triggers x x z) ordinary done
                 (attribute-filter domain (vector x z) filter-square #f))))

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
  (forall fd-factor (x y z) (forget (factor x y z))
    => (if (var? z) succeed (attribute-narrow-each domain (narrow-to-divisors x y z)))))
