;; Programs that evaluate to themselves.
(include "parts/small-interpreter.scm")

(define (benchmark count)
  (run count (program) (eval-expo program '() program)))
