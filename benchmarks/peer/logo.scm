;; A logarithm to the base three, and its remainder.
(include-from-peer "numbers.scm")

(define (benchmark n)
  (run* (q r) (logo (build-num n) (build-num 3) q r)))
