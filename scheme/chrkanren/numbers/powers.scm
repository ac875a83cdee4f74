;;; Powers and logarithms.  The exponent and the base are made known, within the bounds that the
;;; other arguments set, and then Scheme computes the power.
(define-module (chrkanren numbers powers)
  #:use-module (chrkanren minikanren)
  #:use-module (chrkanren numbers arithmetic)
  #:use-module (chrkanren numbers equations)
  #:use-module (chrkanren numbers numerals)
  #:use-module (chrkanren numbers order)
  #:export (logo expo))

(defrel (expo base q n)
  "BASE^Q = N."
  (logo n base q '()))

(defrel (logo n base q r)
  "N = BASE^Q + R, where N < BASE^(Q+1) if BASE > 1 and Q > 0, and N <= BASE if Q = 0."
  (conde
    [(poso q) (>1o base) (>1o n) (project (n base q r) (try-exponentso n base q r))]
    [(zeroo q) (poso n) (poso base)
     (project (base)
       (if (numeral-most base)
           (fresh () (<=o n base) (pluso r '(1) n))
           (fresh () (pluso r '(1) n) (<=o n base))))]
    [(poso q) (zeroo base) (== n r)]
    [(poso q) (== base '(1)) (pluso r '(1) n)]))

;; The greatest integer whose power of this DEGREE is at most N, by Newton's method from above.
(define (integer-root n degree)
  (if (<= (integer-length (max n 0)) degree)
      (if (positive? n) 1 0)
      (let improve ([root (ash 1 (ceiling-quotient (integer-length n) degree))])
        (let ([next (quotient (+ (* (- degree 1) root) (quotient n (expt root (- degree 1))))
                              degree)])
          (if (< next root) (improve next) root)))))

;; A numeral this wide takes gigabytes, and a bignum not much wider aborts Guile.
(define widest-power (expt 2 28))

(define (power base exponent)
  (when (> (* (- (integer-length base) 1) exponent) widest-power)
    (scm-error 'out-of-range "logo" "Power too large for a numeral: ~S to the ~S"
               (list base exponent) (list exponent)))
  (expt base exponent))

;; A base of w bits adds from w - 1 to w bits at each multiplication.
(define (try-exponentso n base q r)
  (define (width number) (- (integer-length number) 1))
  (let* ([most-n (numeral-most n)]
         [most-base (numeral-most base)]
         [least (if most-base (quotient (width (numeral-least n)) (integer-length most-base)) 1)]
         [most (and most-n (quotient (width most-n) (width (numeral-least base))))])
    (for-each-valueo q least most (lambda (exponent) (try-baseso n base exponent r)))))

(define (try-baseso n base exponent r)
  (let* ([least-n (numeral-least n)]
         [most-n (numeral-most n)]
         [most-r (numeral-most r)]
         [least (+ 1 (max (integer-root least-n (+ exponent 1))
                          (if most-r (integer-root (- least-n most-r 1) exponent) 0)))]
         [most (and most-n (integer-root (- most-n (numeral-least r)) exponent))])
    (for-each-valueo base least most
                     (lambda (base) (remaindero n (power base exponent) base r)))))

;; N = POWER + R, and N < POWER * BASE.
(define (remaindero n power base r)
  (project (n r)
    (let ([sum (vanisheso `((,power) (1 ,r) (-1 ,n)))]
          [limit (<o n (build-num (* power base)))])
      (if (numeral-value r) (fresh () sum limit) (fresh () limit sum)))))
