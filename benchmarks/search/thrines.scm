;; Cycles of three different programs, each of which evaluates to the next.
(include "../peer/parts/small-interpreter.scm")

(define (benchmark count)
  (run count (p q r)
    (=/= p q) (=/= q r) (=/= r p)
    (eval-expo p '() q)
    (eval-expo q '() r)
    (eval-expo r '() p)))
