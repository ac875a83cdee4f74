(include "variables.scm")
(define (all-in xs low high) (each (lambda (x) (infd x (range low high))) xs))
