;; A power, from relational arithmetic.
(include-from-peer "numbers.scm")

(define (benchmark exponent)
  (run* (n) (expo (build-num 3) (build-num exponent) n)))
