;; A power, from relational arithmetic.
(include-from-peer "numbers.scm")

(define (benchmark)
  (run* (n) (expo (build-num 3) (build-num 6) n)))
