;; Programs with a given value, from the interpreter with `letrec' and `match'.
(include-from-peer "full-interp.scm")

(define (benchmark)
  (run 2000 (program) (evalo program '(I love you))))
