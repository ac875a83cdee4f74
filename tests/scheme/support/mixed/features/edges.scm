;;; A user's own type of term, whose rule on == ignores the order of its two parts.
(define-module (support mixed features edges)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-9)
  #:use-module (support mixed generate)
  #:use-module (support mixed registry)
  #:use-module (support random)
  #:export (edge))

(use-in-programs! '(support mixed features edges))

(define-record-type <edge> (make-edge from to) edge? (from edge-from) (to edge-to))
(register-term-type! <edge>)
(define (edge from to) (make-edge from to))

(define-rules
  (forall (a b c d) (forget (== (edge a b) (edge c d)))
    => (conde ((== a c) (== b d)) ((=/= a c) (== a d) (== b c)))))

(define (any-edge) `(edge ,(any-term 1) ,(any-term 1)))

(add-theme! 'edges
  #:terms '((edge 0 1) (edge 1 1) (edge (edge 1 0) 0))
  #:terms-with '((names (edge m n)))
  #:compound (lambda (a b) `(edge ,a ,b))
  #:primitive (lambda () (any-relation (if (chance? 0.5) (any-variable) (any-edge)) (any-edge))))
