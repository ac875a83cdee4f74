;; Programs with a given value, from the interpreter with `letrec' and `match'.
(include-from-peer "full-interp.scm")

(define (benchmark count)
  (run count (program) (evalo program '(I love you))))
