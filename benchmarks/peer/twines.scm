;; Two different programs that evaluate to each other.
(include "parts/small-interpreter.scm")

(define (benchmark count)
  (run count (one other)
    (=/= one other)
    (eval-expo one '() other)
    (eval-expo other '() one)))
