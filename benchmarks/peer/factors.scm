;; Every pair of factors of a number that has many.
(include-from-peer "numbers.scm")

(define (benchmark)
  (run* (n m) (*o n m (build-num 720))))
