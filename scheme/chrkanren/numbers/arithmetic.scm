;;; Sums, products and quotients, each stated as an equation; and the length of a list.
(define-module (chrkanren numbers arithmetic)
  #:use-module (chrkanren minikanren)
  #:use-module (chrkanren numbers bits)
  #:use-module (chrkanren numbers equations)
  #:use-module (chrkanren numbers numerals)
  #:use-module (chrkanren numbers order)
  #:export (pluso minuso addero *o /o lengtho))

(defrel (pluso n m sum)
  "N + M = SUM."
  (vanisheso `((1 ,n) (1 ,m) (-1 ,sum))))

(defrel (minuso n m difference)
  "N - M = DIFFERENCE."
  (pluso difference m n))

(defrel (addero carry n m sum)
  "CARRY + N + M = SUM, where CARRY is a bit."
  (fresh ()
    (bito carry)
    (vanisheso `((,carry) (1 ,n) (1 ,m) (-1 ,sum)))))

(defrel (*o n m product)
  "N * M = PRODUCT."
  (conde
    [(zeroo product) (conde [(zeroo n)] [(poso n) (zeroo m)])]
    [(poso product)
     (project (n m product)
       (let ([value (and (var? n) (var? m) (not (eq? n m)) (numeral-value product))])
         (if value
             (factorso n m value 1)
             (fresh () (poso n) (poso m) (vanisheso `((1 ,n ,m) (-1 ,product)))))))]))

(define trials-per-turn 1000)

;; N * M is the integer PRODUCT, and neither is below LEAST.  With no bit of either to go by, the
;; equation has as many branches as this has trials, and a trial costs far less.
(define (factorso n m product least)
  (define (are a b)
    (fresh () (== n (build-num a)) (== m (build-num b))))
  (let try ([divisor least])
    (cond [(> (* divisor divisor) product) fail]
          [(= (* divisor divisor) product) (are divisor divisor)]
          [(zero? (remainder product divisor))
           (conde
             [(are divisor (quotient product divisor))]
             [(are (quotient product divisor) divisor)]
             [(factorso n m product (+ divisor 1))])]
          [(< (- divisor least) trials-per-turn) (try (+ divisor 1))]
          [else (fresh () (factorso n m product (+ divisor 1)))])))

(defrel (/o n m q r)
  "N = M * Q + R and R < M."
  (conde
    [(zeroo q) (== r n) (<o r m)]
    [(poso q) (poso m) (poso n)
     (project (n m q r)
       (let ([dividend (numeral-value n)])
         (cond [(and dividend (not (numeral-value r))) (try-divisorso dividend m q r)]
               ;; Whichever goal can end goes first, and bounds the other.
               [(numeral-most m) (fresh () (<o r m) (multiply-addo m q r n))]
               [else (fresh () (multiply-addo m q r n) (<o r m))])))]))

(defrel (multiply-addo m q r n)
  (vanisheso `((1 ,m ,q) (1 ,r) (-1 ,n))))

;; Each divisor gives one quotient, so only those that could give Q are tried.
(define (try-divisorso dividend m q r)
  (let* ([most-q (or (numeral-most q) dividend)]
         [least (+ 1 (max (quotient dividend (+ most-q 1)) (numeral-least r)))]
         [most (quotient dividend (numeral-least q))])
    (for-each-valueo m least most
                     (lambda (divisor)
                       (fresh ()
                         (== q (build-num (quotient dividend divisor)))
                         (== r (build-num (remainder dividend divisor))))))))

(defrel (lengtho items n)
  "The proper list ITEMS has N elements.  The search ends if that length or N is known."
  (project (n)
    (counto items 0 (numeral-most n) n)))

(defrel (counto items seen most n)
  (conde
    [(== items '()) (== n (build-num seen))]
    [(if (eqv? seen most)
         fail
         (fresh (item others)
           (== items (cons item others))
           (counto others (+ seen 1) most n)))]))
