;;; From a goal to Scheme code.
(define-module (support mixed code)
  #:use-module (ice-9 match)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:export (goal->code goal->body goal->source in-scope
            variables-of names-of arguments-of when-known))

(define (goal->code goal . new-variables)
  "Return the expression for GOAL, which may mention NEW-VARIABLES too."
  (match (find-part 'form (car goal))
    (#f goal)
    (form (with-variables new-variables (apply (part-ref form #:code) (cdr goal))))))

(define (variables-of . goals) (mentioned (scope) goals))
(define (names-of . goals) (mentioned '(m n) (cons goals (universe))))
(define (arguments-of . goals) (append (apply names-of goals) (apply variables-of goals)))

(define (when-known arguments code)
  "Return code that runs CODE once ARGUMENTS are ground, as an impure goal needs."
  `(once-known (lambda ,arguments ,code) (list ,@arguments)))

(define (in-scope . code)
  `(fresh-nom (m n) (fresh (x y z) ,@code)))

(define (goal->body goal)
  (in-scope (goal->code goal)))

(define (goal->source goal driver)
  "Return the code of a relation on the indices of x, y and z, as DRIVER wants it."
  `(lambda (ix iy iz) ,((or (part-ref driver #:body) goal->body) goal)))
