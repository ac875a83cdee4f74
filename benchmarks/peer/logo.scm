;; A logarithm to the base three, and its remainder.
(include-from-peer "numbers.scm")

(define (benchmark)
  (run* (q r) (logo (build-num 243) (build-num 3) q r)))
