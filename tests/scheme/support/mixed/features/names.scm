;;; Names and their binders.
(define-module (support mixed features names)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal)
  #:use-module (ice-9 match)
  #:use-module (support mixed generate)
  #:use-module (support mixed registry)
  #:use-module (support mixed values)
  #:use-module (support random))

(use-in-programs! '(chrkanren nominal))

(define (any-name) (pick '(m n)))

(add-theme! 'names
  #:terms '(m n (tie m m) (tie m n) (tie n m))
  #:compound (lambda (a b) `(tie ,(any-name) ,a))
  #:primitive
  (lambda ()
    (one-of (1 `(hasho ,(any-name) ,(any-term)))
            (1 (any-relation `(tie m ,(any-term)) `(tie n ,(any-term))))
            (1 (any-relation `(tie m (tie n ,(any-term))) `(tie n (tie m ,(any-term)))))
            (1 (any-relation (any-name) (any-term))))))

(define-meaning (hasho name value) (not (free? name value)))

(define-reading (swap swaps from to)
  (let apply-swaps ((swaps swaps) (from from))
    (match swaps
      (() (== from to))
      (((a b) . rest)
       (fresh (swapped)
         (== (tie a (tie b from)) (tie b (tie a swapped)))
         (apply-swaps rest swapped))))))
