;;; Finite sets.
(define-module (support mixed features sets)
  #:use-module ((chrkanren sets) #:select (seto))
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed values)
  #:use-module (support mixed verdict)
  #:use-module (support random))

(use-in-programs! '(chrkanren sets))

(define (any-set) (if (chance? 0.6) (any-variable) `(set ,@(several 0 2 (any-term 1)))))
(define (some-sets count) (several count count (any-set)))

(add-theme! 'sets
  #:terms '((set) (set 0) (set 1) (set 1 0) (set (set)))
  #:terms-with '((names (set m) (set m n) (tie m (set m n)))
                 (edges (set (edge 1 0)) (edge (set 0 1) (set))))
  #:compound (lambda (a b) (pick `((set ,a) (set ,a ,b))))
  #:primitive
  (lambda ()
    (one-of (1 `(,(pick '(ino not-ino)) ,(any-term 1) ,(any-set)))
            (1 `(seto ,(any-variable)))
            (1 (any-relation (any-set) (any-set)))
            (1 `(,(pick '(subseto disjointo not-disjointo)) ,@(some-sets 2)))
            (1 `(,(pick '(uniono not-uniono intersectiono differenceo)) ,@(some-sets 3)))
            (1 (let ((tail (any-variable)))
                 `(with-set ,tail ,(any-relation (any-set) `(set* ,(any-term 1) ,tail))))))))

;; The tail of a set must be a set.
(add-form! 'with-set #:binds? #t
  #:holds? (lambda (env tail goal) (and (sets? (term->value tail env)) (holds? goal env)))
  #:code (lambda (tail goal) `(conj (seto ,tail) ,(goal->code goal))))

(define (in? x set) (any (cut same? x <>) (elements set)))
(define (common a b) (filter (cut in? <> b) (elements a)))
(define (union? a b c) (same? (set-of (append (elements a) (elements b))) c))

(define-meaning (seto s) (sets? s))
(define-meaning (ino x s) (and (sets? s) (in? x s)))
(define-meaning (not-ino x s) (and (sets? s) (not (in? x s))))
(define-meaning (subseto a b) (and (sets? a b) (every (cut in? <> b) (elements a))))
(define-meaning (disjointo a b) (and (sets? a b) (null? (common a b))))
(define-meaning (not-disjointo a b) (and (sets? a b) (pair? (common a b))))
(define-meaning (uniono a b c) (and (sets? a b c) (union? a b c)))
(define-meaning (not-uniono a b c) (and (sets? a b c) (not (union? a b c))))
(define-meaning (intersectiono a b c) (and (sets? a b c) (same? (set-of (common a b)) c)))
(define-meaning (differenceo a b c)
  (and (sets? a b c) (same? (set-of (remove (cut in? <> b) (elements a))) c)))

(define-reading (set x) (seto x))
;; No exported goal says this.
(define-reading (absento-elements . arguments) (give-up))
