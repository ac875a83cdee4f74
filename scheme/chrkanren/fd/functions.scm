;;; Absolute values, extremes and division.
(define-module (chrkanren fd functions)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd cycles)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd linear)
  #:use-module (chrkanren fd products)
  #:use-module (srfi srfi-1)
  #:export (absolute extreme division))

(define-constraint (absolute x z) #f #:documentation "Z is the absolute value of X.")
(define-constraint (extreme which xs z) #f
  #:documentation "Z is the greatest of the list XS if WHICH is max, and the least if it is min.")
(define-constraint (division rounding x y q r) #f
  #:documentation "X = Q * Y + R, where Y is not 0, and ROUNDING is floor or truncate.")

(define-constraint (revise-absolute x z) #f)
(define-constraint (revise-extreme which xs z) #f)
(define-constraint (revise-division rounding x y q r) #f)

(define (domain-of x)
  (attribute-ref domain x))

(define-rules
  (forall fd-absolute (x z done) (forget (absolute x z))
    => (note-distance x 0 z)
       (note-sum '<= `(0 (-1 . ,x) (-1 . ,z)))
       (whenever domain (on any-change (list x z)) quick done (revise-absolute x z)))
  (forall fd-revise-absolute (x z) (forget (revise-absolute x z))
    => (attribute-narrow-each domain (narrow-absolute x z))))

(define (narrow-absolute x z)
  (cond ((>= (domain-min (domain-of x)) 0) (== x z))
        (else `((,z . ,(magnitudes (domain-of x))) (,x . ,(either-sign (domain-of z)))))))

(define-rules
  (forall fd-extreme (which xs z done) (forget (extreme which xs z))
    => (apply conj (map (lambda (x)
                          (if (eq? which 'max) (note-distance x 0 z) (note-distance z 0 x)))
                        xs))
       (whenever domain (on bounds (cons z xs)) ordinary done (revise-extreme which xs z)))
  (forall fd-revise-extreme (which xs z) (forget (revise-extreme which xs z))
    => (attribute-narrow-each domain (narrow-extreme which xs z))))

;; A minimum is a maximum in the mirror.
(define (narrow-extreme which xs z)
  (let* ((view (if (eq? which 'max) identity domain-negate))
         (ds (map (lambda (x) (view (domain-of x))) xs))
         (dz (view (domain-of z)))
         (ceiling (view (interval -inf.0 (domain-max dz))))
         (candidates (filter-map (lambda (x d) (and (>= (domain-max d) (domain-min dz)) x)) xs ds)))
    `((,z . ,(view (interval (reduce larger #f (map domain-min ds))
                             (reduce larger #f (map domain-max ds)))))
      ,@(filter-map (lambda (x d) (and (> (domain-max d) (domain-max dz)) (cons x ceiling))) xs ds)
      . ,(if (= (length candidates) 1) (== z (car candidates)) '()))))

(define-rules
  (forall fd-division (rounding x y q r whole done) (forget (division rounding x y q r))
    => (integrals (list whole) 'holdsfd)
       (exclude y 0)
       (whenever domain (on bounds (list x y r)) ordinary done (revise-division rounding x y q r))
       (product q y whole)
       (linear '= `(0 (1 . ,whole) (1 . ,r) (-1 . ,x))))
  (forall fd-revise-division (rounding x y q r)
    (forget (revise-division rounding x y q r))
    => (attribute-narrow-each domain (narrow-division rounding x y q r))))

;; The remainder is nearer 0 than the divisor, and lies between 0 and the term whose sign it has.
(define (narrow-division rounding x y q r)
  (let* ((divide (if (eq? rounding 'floor) floor-quotient truncate-quotient))
         (signed (if (eq? rounding 'floor) y x))
         (dr (domain-of r))
         (reach (- (domain-max (magnitudes (domain-of y))) 1))
         (least (domain-min (magnitudes dr))))
    `((,q . ,(quotient-range divide divide (domain-of x) (domain-of y)))
      (,r . ,(interval (larger (- reach) (smaller 0 (domain-min (domain-of signed))))
                       (smaller reach (larger 0 (domain-max (domain-of signed))))))
      (,y . ,(domain-remove integers (interval (- least) least)))
      (,signed . ,(interval (if (positive? (domain-min dr)) (domain-min dr) -inf.0)
                            (if (negative? (domain-max dr)) (domain-max dr) +inf.0))))))
