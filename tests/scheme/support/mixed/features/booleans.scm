;;; Boolean gates.
(define-module (support mixed features booleans)
  #:use-module ((chrkanren booleans) #:select (booleano))
  #:use-module (srfi srfi-1)
  #:use-module (support mixed generate)
  #:use-module (support mixed registry)
  #:use-module (support random))

(use-in-programs! '((chrkanren booleans) #:select (booleano ando xoro bito)))

(define (any-boolean) (if (chance? 0.8) (any-variable) (chance? 0.5)))

(add-theme! 'booleans
  #:terms '(#t #f)
  #:primitive (lambda ()
                (one-of (1 `(booleano ,(any-variable)))
                        (1 `(bito ,(any-boolean) ,(any-integer)))
                        (1 `(,(pick '(ando xoro)) ,@(several 3 3 (any-boolean)))))))

(define-meaning (booleano a) (boolean? a))
(define-meaning (bito a bit) (member (list a bit) '((#f 0) (#t 1))))
(define-meaning (ando a b c) (and (every boolean? (list a b c)) (eq? c (and a b))))
(define-meaning (xoro a b c) (and (every boolean? (list a b c)) (eq? c (not (eq? a b)))))

(define-reading (boolean x) (booleano x))
