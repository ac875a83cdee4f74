;; Every pair of factors of a number, by running multiplication backwards.
(include-from-peer "numbers.scm")

(define (benchmark)
  (run* (n m) (*o n m (build-num 2047))))
