;; Terms that evaluate to a given pair, by the interpreter in the tests of the paper's prototype.
(include-from-peer "tests/evalo.scm" evalo)

;; Each side has a library of lists, but they differ, so both use this.
(define-relation (lookupo name env value)
  (fresh (key found rest)
    (== env `((,key . ,found) . ,rest))
    (conde
      [(== key name) (== found value)]
      [(=/= key name) (lookupo name rest value)])))

;; The prototype searches in another order, so only the number of answers can be compared.
(define (benchmark count)
  (length (run count (q) (evalo q '() '(1 . 2)))))
