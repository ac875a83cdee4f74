;; Every way to write a number as a power of at least the second degree, plus a remainder.
(include-from-peer "numbers.scm")

(define (benchmark)
  (run* (base q r) (logo (build-num 45) base q r) (>1o q)))
