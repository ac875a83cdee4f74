;; Programs that evaluate to themselves.
(include "parts/small-interpreter.scm")

(define (benchmark)
  (run 100 (program) (eval-expo program '() program)))
