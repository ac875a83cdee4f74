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
  #:use-module ((chrkanren saved-forms) #:select (add-saved-forms!))
  #:re-export (labelfd)
  #:export (booleano bito noto ando oro xoro implieso))

(add-saved-forms! '(chrkanren booleans saving))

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

(define-constraint (not-gate x z) #f)
(define-constraint (and-gate x y z) #f)
(define-constraint (or-gate x y z) #f)
(define-constraint (xor-gate x y z) #f)
(define-constraint (implies-gate x y z) #f)
(define-constraint (connect x y z triggers gate) #f)

(define (wires . xs)
  (on fixing xs))

;; A gate whose output is already Z-VALUE is a clause, which either input can satisfy by itself.
(define (gate-triggers x x-value y y-value z z-value)
  (if (eq? z z-value)
      `((,x ,fixing ,x-value) (,y ,fixing ,y-value))
      (wires x y z)))

(define-rules
  (forall boolean-connect (x y z triggers gate done) (forget (connect x y z triggers gate))
    => (booleano x) (booleano y) (wire z) (whenever domain triggers quick done gate))

  (forall boolean-not (x z) (forget (noto x z)) => (connect x #f z (wires x z) (not-gate x z)))
  (forall boolean-and (x y z) (forget (ando x y z))
    => (connect x y z (gate-triggers x #f y #f z #f) (and-gate x y z)))
  (forall boolean-or (x y z) (forget (oro x y z))
    => (connect x y z (gate-triggers x #t y #t z #t) (or-gate x y z)))
  (forall boolean-xor (x y z) (forget (xoro x y z))
    => (connect x y z (wires x y z) (xor-gate x y z)))
  (forall boolean-implies (x y z) (forget (implieso x y z))
    => (connect x y z (gate-triggers x #f y #t z #t) (implies-gate x y z))))

(define-rules
  (forall not-fz (z) (forget (not-gate #f z)) => (retire) (== z #t))
  (forall not-tz (z) (forget (not-gate #t z)) => (retire) (== z #f))
  (forall not-xf (x) (forget (not-gate x #f)) => (retire) (== x #t))
  (forall not-xt (x) (forget (not-gate x #t)) => (retire) (== x #f))
  (forall not-xx (x) (forget (not-gate x x)) => fail)
  (forall not-waits (x z) (forget (not-gate x z))))

(define-rules
  (forall and-fyz (y z) (forget (and-gate #f y z)) => (retire) (== z #f))
  (forall and-xfz (x z) (forget (and-gate x #f z)) => (retire) (== z #f))
  (forall and-tyz (y z) (forget (and-gate #t y z)) => (retire) (== z y))
  (forall and-xtz (x z) (forget (and-gate x #t z)) => (retire) (== z x))
  (forall and-xyt (x y) (forget (and-gate x y #t)) => (retire) (== x #t) (== y #t))
  (forall and-xxz (x z) (forget (and-gate x x z)) => (retire) (== z x))
  (forall and-waits (x y z) (forget (and-gate x y z))))

(define-rules
  (forall or-tyz (y z) (forget (or-gate #t y z)) => (retire) (== z #t))
  (forall or-xtz (x z) (forget (or-gate x #t z)) => (retire) (== z #t))
  (forall or-fyz (y z) (forget (or-gate #f y z)) => (retire) (== z y))
  (forall or-xfz (x z) (forget (or-gate x #f z)) => (retire) (== z x))
  (forall or-xyf (x y) (forget (or-gate x y #f)) => (retire) (== x #f) (== y #f))
  (forall or-xxz (x z) (forget (or-gate x x z)) => (retire) (== z x))
  (forall or-waits (x y z) (forget (or-gate x y z))))

(define-rules
  (forall xor-fyz (y z) (forget (xor-gate #f y z)) => (retire) (== z y))
  (forall xor-xfz (x z) (forget (xor-gate x #f z)) => (retire) (== z x))
  (forall xor-xyf (x y) (forget (xor-gate x y #f)) => (retire) (== x y))
  (forall xor-ttz (z) (forget (xor-gate #t #t z)) => (retire) (== z #f))
  (forall xor-tyz (y z) (forget (xor-gate #t y z)) => (not-gate y z))
  (forall xor-xtz (x z) (forget (xor-gate x #t z)) => (not-gate x z))
  (forall xor-xyt (x y) (forget (xor-gate x y #t)) => (not-gate x y))
  (forall xor-xxz (x z) (forget (xor-gate x x z)) => (retire) (== z #f))
  (forall xor-xyx (x y) (forget (xor-gate x y x)) => (retire) (== y #f))
  (forall xor-xyy (x y) (forget (xor-gate x y y)) => (retire) (== x #f))
  (forall xor-waits (x y z) (forget (xor-gate x y z))))

(define-rules
  (forall implies-fyz (y z) (forget (implies-gate #f y z)) => (retire) (== z #t))
  (forall implies-xtz (x z) (forget (implies-gate x #t z)) => (retire) (== z #t))
  (forall implies-tyz (y z) (forget (implies-gate #t y z)) => (retire) (== z y))
  (forall implies-xfz (x z) (forget (implies-gate x #f z)) => (not-gate x z))
  (forall implies-xyf (x y) (forget (implies-gate x y #f)) => (retire) (== x #t) (== y #f))
  (forall implies-xxz (x z) (forget (implies-gate x x z)) => (retire) (== z #t))
  (forall implies-xyx (x y) (forget (implies-gate x y x)) => (retire) (== x #t) (== y #t))
  (forall implies-waits (x y z) (forget (implies-gate x y z))))
