;;; Linear constraints over the rationals.
(define-module (support mixed features rationals)
  #:use-module (chrkanren)
  #:use-module (chrkanren rationals)
  #:use-module (support mixed generate)
  #:use-module (support mixed registry)
  #:use-module (support random)
  #:export (<q <=q =/=q meanq timesq))

(use-in-programs! '(chrkanren rationals) '(support mixed features rationals))

;; An operand that is already a list would be read as an expression, so the types come first.
(define (on-numbers formula . operands)
  (conj (apply conj (map numbero operands)) (holdsq formula)))

(define (<q a b) (on-numbers `(< ,a ,b) a b))
(define (<=q a b c) (on-numbers `(<= ,a ,b ,c) a b c))
(define (=/=q a b) (on-numbers `(=/= (+ ,a 1) ,b) a b))
(define (meanq a b c) (on-numbers `(= (/ (+ ,a ,b) 2) ,c) a b c))
(define (timesq a b c) (on-numbers `(= (* ,a ,b) ,c) a b c))

(add-theme! 'rationals
  #:terms '(2 3 -1)
  #:primitive (lambda ()
                (one-of (1 `(,(pick '(<q =/=q)) ,@(several 2 2 (any-integer))))
                        (2 `(,(pick '(<=q <=q meanq timesq)) ,@(several 3 3 (any-integer)))))))

(define (numbers? . values) (and-map number? values))

(define-meaning (<q a b) (and (numbers? a b) (< a b)))
(define-meaning (<=q a b c) (and (numbers? a b c) (<= a b c)))
(define-meaning (=/=q a b) (and (numbers? a b) (not (= (+ a 1) b))))
(define-meaning (meanq a b c) (and (numbers? a b c) (= (+ a b) (* 2 c))))
(define-meaning (timesq a b c) (and (numbers? a b c) (= (* a b) c)))
