;;; Gates and adders on single bits.
(define-module (chrkanren numbers bits)
  #:use-module (chrkanren minikanren)
  #:export (bito bit-xoro bit-ando half-addero full-addero))

(defrel (bito x)
  "X is 0 or 1."
  (conde [(== x 0)] [(== x 1)]))

(defrel (oppositeo x y)
  (conde
    [(== x 0) (== y 1)]
    [(== x 1) (== y 0)]))

;; Equal bits decide the carry themselves; unequal ones pass on the one that came in.
(defrel (full-addero in x y sum out)
  "IN + X + Y = SUM + 2 OUT, on bits."
  (conde
    [(== x y) (== out x) (== sum in) (bito x) (bito in)]
    [(== out in) (oppositeo x y) (oppositeo in sum)]))

(defrel (half-addero x y sum carry)
  "X + Y = SUM + 2 CARRY, on bits."
  (full-addero 0 x y sum carry))

(defrel (bit-xoro x y result)
  "The bit RESULT is the exclusive or of the bits X and Y."
  (fresh (carry)
    (half-addero x y result carry)))

(defrel (bit-ando x y result)
  "The bit RESULT is the conjunction of the bits X and Y."
  (fresh (sum)
    (half-addero x y sum result)))
