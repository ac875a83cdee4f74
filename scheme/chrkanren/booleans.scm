;;; Boolean constraints on #f and #t: not, and, or, xor and implication, as gates with an output.
;;;
;;; Each gate waits until one of its rules applies; the rules force every value that the gate alone
;;; implies.  An unknown boolean has a domain of two values, so one search labels booleans and
;;; integers together.
(define-module (chrkanren booleans)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren fd)
  #:use-module (chrkanren fd domains)
  #:use-module ((chrkanren rules) #:select (define-type-constraint))
  #:re-export (labelfd)
  #:export (booleano bito noto ando oro xoro implieso))

(define-constraint (booleano x) #:documentation "X is #f or #t.")
(define-constraint (bito x n) #:documentation "X is #f and N is 0, or X is #t and N is 1.")
(define-constraint (noto x z) #:documentation "Z is the negation of X.")
(define-constraint (ando x y z) #:documentation "Z is X and Y.")
(define-constraint (oro x y z) #:documentation "Z is X or Y.")
(define-constraint (xoro x y z) #:documentation "Z is #t just when X and Y differ.")
(define-constraint (implieso x y z) #:documentation "Z is the truth of \"X implies Y\".")

;;; Booleans and their bits

(define-type-constraint truth-value boolean (lambda (x) (or (eq? x #f) (eq? x #t))))

(define-constraint (wire x) #f)          ; A boolean that others decide, and labelling need not.
(define-constraint (bit-of x n) #f)

(add-solver-constraints! bit-of)

(define bits (range 0 1))

(define-rules
  (forall boolean-new (x) (forget (booleano x))
    (scheme (lambda (x) (and (var? x) (not (attribute-ref domain x)))) x)
    => (wire x) (unknown x 'booleano))
  (forall boolean-known (x) (forget (booleano x)) => (truth-value x))
  (forall boolean-wire (x) (forget (wire x))
    => (if (and (var? x) (not (attribute-ref domain x)))
           (attribute-set domain x truths any-change)
           succeed)
       (truth-value x))

  (forall boolean-bit (x n) (forget (bito x n)) => (booleano x) (domfd n bits) (bit-of x n))
  (forall bit-of-false (n) (forget (bit-of #f n)) => (== n 0))
  (forall bit-of-true (n) (forget (bit-of #t n)) => (== n 1))
  (forall bit-zero (x) (forget (bit-of x 0)) => (== x #f))
  (forall bit-one (x) (forget (bit-of x 1)) => (== x #t))
  (forall bit-same-boolean (x m n) (bit-of x m) (forget (bit-of x n)) => (== m n))
  (forall bit-same-number (x y n) (bit-of x n) (forget (bit-of y n)) => (== x y)))

;;; Gates.  A demon posts each again when one of its wires is bound or aliased, until it is done.

(define-constraint (not-gate x z done) #f)
(define-constraint (and-gate x y z done) #f)
(define-constraint (or-gate x y z done) #f)
(define-constraint (xor-gate x y z done) #f)
(define-constraint (implies-gate x y z done) #f)
(define-constraint (connect x y z done gate) #f)

(define-rules
  (forall boolean-connect (x y z done gate) (forget (connect x y z done gate))
    => (booleano x) (booleano y) (wire z)
       (whenever domain `((,x . ,fixing) (,y . ,fixing) (,z . ,fixing)) 1 done gate))

  (forall boolean-not (x z done) (forget (noto x z)) => (connect x #f z done (not-gate x z done)))
  (forall boolean-and (x y z done) (forget (ando x y z))
    => (connect x y z done (and-gate x y z done)))
  (forall boolean-or (x y z done) (forget (oro x y z))
    => (connect x y z done (or-gate x y z done)))
  (forall boolean-xor (x y z done) (forget (xoro x y z))
    => (connect x y z done (xor-gate x y z done)))
  (forall boolean-implies (x y z done) (forget (implieso x y z))
    => (connect x y z done (implies-gate x y z done))))

(define-rules
  (forall not-fz (z done) (forget (not-gate #f z done)) => (== done #t) (== z #t))
  (forall not-tz (z done) (forget (not-gate #t z done)) => (== done #t) (== z #f))
  (forall not-xf (x done) (forget (not-gate x #f done)) => (== done #t) (== x #t))
  (forall not-xt (x done) (forget (not-gate x #t done)) => (== done #t) (== x #f))
  (forall not-xx (x done) (forget (not-gate x x done)) => fail)
  (forall not-waits (x z done) (forget (not-gate x z done))))

(define-rules
  (forall and-fyz (y z done) (forget (and-gate #f y z done)) => (== done #t) (== z #f))
  (forall and-xfz (x z done) (forget (and-gate x #f z done)) => (== done #t) (== z #f))
  (forall and-tyz (y z done) (forget (and-gate #t y z done)) => (== done #t) (== z y))
  (forall and-xtz (x z done) (forget (and-gate x #t z done)) => (== done #t) (== z x))
  (forall and-xyt (x y done) (forget (and-gate x y #t done)) => (== done #t) (== x #t) (== y #t))
  (forall and-xxz (x z done) (forget (and-gate x x z done)) => (== done #t) (== z x))
  (forall and-waits (x y z done) (forget (and-gate x y z done))))

(define-rules
  (forall or-tyz (y z done) (forget (or-gate #t y z done)) => (== done #t) (== z #t))
  (forall or-xtz (x z done) (forget (or-gate x #t z done)) => (== done #t) (== z #t))
  (forall or-fyz (y z done) (forget (or-gate #f y z done)) => (== done #t) (== z y))
  (forall or-xfz (x z done) (forget (or-gate x #f z done)) => (== done #t) (== z x))
  (forall or-xyf (x y done) (forget (or-gate x y #f done)) => (== done #t) (== x #f) (== y #f))
  (forall or-xxz (x z done) (forget (or-gate x x z done)) => (== done #t) (== z x))
  (forall or-waits (x y z done) (forget (or-gate x y z done))))

(define-rules
  (forall xor-fyz (y z done) (forget (xor-gate #f y z done)) => (== done #t) (== z y))
  (forall xor-xfz (x z done) (forget (xor-gate x #f z done)) => (== done #t) (== z x))
  (forall xor-xyf (x y done) (forget (xor-gate x y #f done)) => (== done #t) (== x y))
  (forall xor-tyz (y z done) (forget (xor-gate #t y z done)) => (not-gate y z done))
  (forall xor-xtz (x z done) (forget (xor-gate x #t z done)) => (not-gate x z done))
  (forall xor-xyt (x y done) (forget (xor-gate x y #t done)) => (not-gate x y done))
  (forall xor-xxz (x z done) (forget (xor-gate x x z done)) => (== done #t) (== z #f))
  (forall xor-xyx (x y done) (forget (xor-gate x y x done)) => (== done #t) (== y #f))
  (forall xor-xyy (x y done) (forget (xor-gate x y y done)) => (== done #t) (== x #f))
  (forall xor-waits (x y z done) (forget (xor-gate x y z done))))

(define-rules
  (forall implies-fyz (y z done) (forget (implies-gate #f y z done)) => (== done #t) (== z #t))
  (forall implies-xtz (x z done) (forget (implies-gate x #t z done)) => (== done #t) (== z #t))
  (forall implies-tyz (y z done) (forget (implies-gate #t y z done)) => (== done #t) (== z y))
  (forall implies-xfz (x z done) (forget (implies-gate x #f z done)) => (not-gate x z done))
  (forall implies-xyf (x y done) (forget (implies-gate x y #f done))
    => (== done #t) (== x #t) (== y #f))
  (forall implies-xxz (x z done) (forget (implies-gate x x z done)) => (== done #t) (== z #t))
  (forall implies-xyx (x y done) (forget (implies-gate x y x done))
    => (== done #t) (== x #t) (== y #t))
  (forall implies-waits (x y z done) (forget (implies-gate x y z done))))
