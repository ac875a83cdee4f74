;; Every pair of factors of a number that has many.
(include-from-peer "numbers.scm")

(define (benchmark product)
  (run* (n m) (*o n m (build-num product))))
