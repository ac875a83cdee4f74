;;; Solvers of a user's own, and goals that run as the bodies of rules.
(define-module (support mixed features rules)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:use-module (support mixed generate)
  #:use-module (support mixed registry)
  #:use-module (support mixed values)
  #:use-module (support random)
  #:export (leq oneof zero-or-one now once-bound))

(use-in-programs! '(support mixed features rules))

(define-constraint (leq a b))
(define-constraint (oneof x items))
(define-constraint (zero-or-one x))

(define-rules
  (forall (a) (forget (leq a a)) => (numbero a))
  (forall (a b) (leq a b) (forget (leq a b)))
  (forall (a b) (forget (leq a b)) (ground number? a) (ground number? b)
    => (if (<= a b) succeed fail))
  (forall (a b) (forget (leq a b)) (forget (leq b a)) => (numbero a) (== a b))
  (forall (a b) (leq a b) => (numbero a) (numbero b))
  (forall (a b c) (leq a b) (leq b c) => (leq a c))

  (forall (x items) (forget (oneof x items)) (ground (const #t) x)
    => (if (member x items) succeed fail))
  (forall (x) (forget (oneof x '())) => fail)
  (forall (x item) (forget (oneof x (list item))) => (== x item))
  (forall (x a b) (forget (oneof x a)) (forget (oneof x b))
    => (oneof x (lset-intersection equal? a b)))
  (forall (x item rest) (forget (oneof x (cons item rest))) (entailed (=/= x item))
    => (oneof x rest))

  (forall (x) (forget (zero-or-one x)) (ground (const #t) x) => (if (memv x '(0 1)) succeed fail))
  (forall (x) (zero-or-one x) (forget (=/= x 0)) => (== x 1))
  (forall (x) (zero-or-one x) (forget (=/= x 1)) => (== x 0)))

(add-theme! 'rules
  #:terms '(2 3 -1)
  #:primitive (lambda ()
                (one-of (1 `(leq ,(any-integer) ,(any-integer)))
                        (1 `(leq ,(any-variable) ,(any-variable)))
                        (1 `(zero-or-one ,(any-variable)))
                        (1 `(oneof ,(any-variable) ',(take (shuffle '(0 1 2 a)) 3))))))

(define-meaning (leq a b) (and (integers? a b) (<= a b)))
(define-meaning (oneof x items) (memv x items))
(define-meaning (zero-or-one x) (memv x '(0 1)))

(define-constraint (now relation arguments))
(define-constraint (once-bound x relation arguments))

(define-rules
  (forall (relation arguments) (forget (now relation arguments)) => (apply relation arguments))
  (forall (x relation arguments) (forget (once-bound x relation arguments)) (ground (const #t) x)
    => (apply relation arguments)))

(add-wrapper! 'now
  (lambda (code variables arguments) `(now (lambda ,arguments ,code) (list ,@arguments))))

(add-wrapper! 'once-bound
  (lambda (code variables arguments)
    `(once-bound ,(if (null? variables) 0 (car variables))
                 (lambda ,arguments ,code) (list ,@arguments)))
  #:traits '(waits))
