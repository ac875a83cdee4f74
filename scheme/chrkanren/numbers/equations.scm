;;; Polynomial equations over numerals, which is what sums, products and quotients come to.
;;;
;;; A polynomial is a list of monomials (coefficient numeral ...), with integer coefficients.
;;; Numerals that are known join the coefficients, so an equation with one unknown is solved by
;;; Scheme's arithmetic.  Any other is solved from the lowest bit up, as in Hensel lifting: only
;;; the monomials with odd coefficients decide its parity, so their unknowns each give up a bit,
;;; and then the whole equation is halved.
(define-module (chrkanren numbers equations)
  #:use-module (chrkanren minikanren)
  #:use-module (chrkanren numbers numerals)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (vanisheso))

;;; Polynomials

(define coefficient car)
(define unknowns cdr)

(define (linear? monomial)
  (null? (cdr (unknowns monomial))))

(define (scale factor monomial)
  (cons (* factor (coefficient monomial)) (unknowns monomial)))

(define (same-term? a b)
  (or (eq? a b)
      (and (pair? a) (pair? b) (same-term? (car a) (car b)) (same-term? (cdr a) (cdr b)))))

(define (evaluate-known monomial)
  (let next ([factors (unknowns monomial)] [product (coefficient monomial)] [left '()])
    (cond [(null? factors) (cons product (reverse! left))]
          [(numeral-value (car factors))
           => (lambda (value) (next (cdr factors) (* product value) left))]
          [else (next (cdr factors) product (cons (car factors) left))])))

(define (add-monomial new monomials)
  (cond [(zero? (coefficient new)) monomials]
        [(null? monomials) (list new)]
        [(same-term? (unknowns new) (unknowns (car monomials)))
         (let ([sum (+ (coefficient new) (coefficient (car monomials)))])
           (if (zero? sum) (cdr monomials) (acons sum (unknowns new) (cdr monomials))))]
        [else (cons (car monomials) (add-monomial new (cdr monomials)))]))

;; The polynomial that MONOMIAL becomes when 2 HALF + BIT stands for X.
(define (substitute monomial x half bit)
  (fold-right (lambda (factor products)
                (define (times factor) (map (match-lambda [(a . xs) (cons* a factor xs)]) products))
                (cond [(not (same-term? factor x)) (times factor)]
                      [(zero? bit) (map (lambda (m) (scale 2 m)) (times half))]
                      [else (append (map (lambda (m) (scale 2 m)) (times half)) products)]))
              (list (list (coefficient monomial)))
              (unknowns monomial)))

;; True if SIGN times the polynomial is above zero for every value of its unknowns.
(define (always-positive? sign constant monomials)
  (let add ([monomials monomials] [least (* sign constant)])
    (match monomials
      [() (positive? least)]
      [((a . xs) . others)
       (let ([bounds (map (if (positive? (* sign a)) numeral-least numeral-most) xs)])
         (and (every identity bounds)
              (add others (+ least (fold * (* sign a) bounds)))))])))

;;; Solving

(defrel (vanisheso polynomial)
  "POLYNOMIAL is zero.  The factors of a product must already be positive."
  (project (polynomial)
    (collect polynomial 0 '())))

(define (collect polynomial constant monomials)
  (if (null? polynomial)
      (solve constant monomials)
      (match (evaluate-known (car polynomial))
        [(known) (collect (cdr polynomial) (+ constant known) monomials)]
        [monomial (collect (cdr polynomial) constant (add-monomial monomial monomials))])))

;; True of a x - a y.
(define (difference? monomials)
  (match monomials
    [((a _) (b _)) (zero? (+ a b))]
    [_ #f]))

(define (solve constant monomials)
  (match monomials
    [() (if (zero? constant) succeed fail)]
    [((a x))
     (let ([root (quotient (- constant) a)])
       (if (and (>= root 0) (zero? (+ (* a root) constant)))
           (== x (build-num root))
           fail))]
    [_ (cond [(and (zero? constant) (difference? monomials)) (apply == (append-map cdr monomials))]
             [(always-positive? 1 constant monomials) fail]
             [(always-positive? -1 constant monomials) fail]
             [else (solve-lowest-bit constant monomials)])]))

(define (solve-lowest-bit constant monomials)
  (define-values (odd even) (partition (lambda (m) (odd? (coefficient m))) monomials))
  (define polynomial (cons (list constant) monomials))
  (match odd
    [() (if (odd? constant)
            fail
            (solve (/ constant 2) (map (match-lambda [(a . xs) (cons (/ a 2) xs)]) monomials)))]
    [((_ x)) (take-bito x (modulo constant 2) polynomial)]
    [((a x) (b y))
     (if (and (even? constant) (difference? odd) (every linear? even))
         (share-bito a x y (cons (list constant) even))
         (choose-bito x polynomial))]
    [((_ x . _) . _) (choose-bito x polynomial)]))

(define (choose-bito x polynomial)
  (conde
    [(take-bito x 0 polynomial)]
    [(take-bito x 1 polynomial)]))

(define (take-bito x bit polynomial)
  (fresh (half)
    (halveo x half bit)
    (vanisheso (append-map (lambda (monomial) (substitute monomial x half bit)) polynomial))))

;; In a x - a y + OTHERS the two lowest bits are equal and cancel, so one answer serves for both.
(define (share-bito a x y others)
  (fresh (bit half-x half-y)
    (halveo x half-x bit)
    (halveo y half-y bit)
    (vanisheso `((,(* 2 a) ,half-x) (,(* -2 a) ,half-y) . ,others))))
