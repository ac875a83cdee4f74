;;; Finite domains, with labelling, and variables that only labelling gives a value.
(define-module (support mixed features fd)
  #:use-module (chrkanren)
  #:use-module (chrkanren fd)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support mixed values)
  #:use-module (support random)
  #:export (either-fd))

(use-in-programs! '(chrkanren fd) '(support mixed features fd))

(define (either-fd a b c)
  (conj (numbero a) (numbero b) (numbero c)
        (fresh () (holdsfd `(or (< ,a ,b) (= (abs (- ,a ,c)) (max ,b ,c)))))))

(define (integers count) (several count count (any-integer)))

(add-theme! 'fd
  #:terms '(2 3 -1)
  #:primitive
  (lambda ()
    (one-of (1 `(infd ,(any-variable) ',(several 3 3 (random 4))))
            (1 `(,(pick '(<fd <=fd =/=fd)) ,@(integers 2)))
            (1 `(,(pick '(plusfd timesfd either-fd)) ,@(integers 3)))
            (1 `(plusfd ,(any-variable) 1 ,(any-variable)))
            (1 `(sumfd (list ,@(integers 3)) ,(any-integer)))
            (1 `(distinctfd (list ,@(integers 3))))
            (1 `(,(pick '(elementfd countfd)) ,(any-integer) (list ,@(integers 2)) ,(any-integer)))
            (1 `(tuplesfd (list ,@(integers 2)) ',(several 4 4 (several 2 2 (random 3))))))))

(define-meaning (infd x items) (memv x items))
(define-meaning (<fd a b) (and (integers? a b) (< a b)))
(define-meaning (<=fd a b) (and (integers? a b) (<= a b)))
(define-meaning (=/=fd a b) (and (integers? a b) (not (= a b))))
(define-meaning (plusfd a b c) (and (integers? a b c) (= (+ a b) c)))
(define-meaning (timesfd a b c) (and (integers? a b c) (= (* a b) c)))
(define-meaning (either-fd a b c) (and (integers? a b c) (or (< a b) (= (abs (- a c)) (max b c)))))
(define-meaning (sumfd xs sum) (and (apply integers? sum xs) (= (apply + xs) sum)))
(define-meaning (distinctfd xs) (and (apply integers? xs) (equal? xs (delete-duplicates xs))))
(define-meaning (elementfd i xs x)
  (and (apply integers? i x xs) (< -1 i (length xs)) (= (list-ref xs i) x)))
(define-meaning (countfd x xs n) (and (apply integers? x n xs) (= n (count (cut = x <>) xs))))
(define-meaning (tuplesfd xs rows) (member xs rows))

;; A hidden variable gets its value last, when the answer is made, so nothing may wait for it.
(add-form! 'hidden #:outermost? #t #:binds? #t #:excludes '(never-labels) #:excludes-inside '(waits)
  #:generate (lambda ()
               `(hidden h (all conj ,@(with-variables '(h h) (several 2 2 (any-primitive))))))
  #:holds? (lambda (env v goal) (any (lambda (value) (holds? goal (acons v value env))) '(0 1 2)))
  #:code (lambda (v goal) `(fresh (,v) (infd ,v '(0 1 2)) ,(goal->code goal v))))

(add-wrapper! 'label (lambda (code variables arguments) `(conj ,code (labelfd (list ,@variables)))))
