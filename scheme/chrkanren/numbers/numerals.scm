;;; Numerals: lists of bits, lowest first, that do not end in 0.  Any bit may be unknown, and so
;;; may the tail.  The procedures here read a term as it stands, so `project' it first.
(define-module (chrkanren numbers numerals)
  #:use-module (chrkanren minikanren)
  #:use-module (srfi srfi-1)
  #:export (build-num unbuild-num numeral-value numeral-least numeral-most
            zeroo poso >1o halveo for-each-valueo))

;;; Numerals and integers

(define (build-num n)
  "Return the numeral for N, an exact non-negative integer."
  (unless (and (exact-integer? n) (>= n 0))
    (scm-error 'wrong-type-arg "build-num" "Not an exact non-negative integer: ~S"
               (list n) (list n)))
  (let prepend ([place (- (integer-length n) 1)] [higher '()])
    (if (negative? place)
        higher
        (prepend (- place 1) (cons (if (logbit? place n) 1 0) higher)))))

(define (unbuild-num numeral)
  "Return the integer that NUMERAL stands for.  All its bits must be known."
  (or (and (list? numeral) (numeral-value numeral))
      (scm-error 'wrong-type-arg "unbuild-num" "Not a numeral: ~S" (list numeral) (list numeral))))

(define fixnum-width (integer-length most-positive-fixnum))

;; The value of the first COUNT of BITS, with GUESS for each that is unknown.  A long numeral is
;; read by halves, since adding one bit at a time to a bignum takes quadratic time.
(define (bits->integer bits count guess)
  (if (<= count fixnum-width)
      (let add ([bits bits] [place 0] [total 0])
        (if (= place count)
            total
            (let ([bit (case (car bits) [(0) 0] [(1) 1] [else guess])])
              (add (cdr bits) (+ place 1) (+ total (ash bit place))))))
      (let ([half (quotient count 2)])
        (+ (bits->integer bits half guess)
           (ash (bits->integer (drop bits half) (- count half) guess) half)))))

(define (numeral-value term)
  "Return the integer that TERM stands for, or #f unless it is a numeral with nothing unknown."
  (let scan ([rest term] [count 0] [top 1])
    (if (pair? rest)
        (and (memv (car rest) '(0 1)) (scan (cdr rest) (+ count 1) (car rest)))
        (and (null? rest) (eqv? top 1) (bits->integer term count 0)))))

(define (count-bits term)
  (let count ([rest term] [total 0])
    (if (pair? rest) (count (cdr rest) (+ total 1)) total)))

(define (numeral-least term)
  "Return an integer that no instance of the numeral TERM is below."
  (let ([count (count-bits term)])
    (if (zero? count)
        0
        (logior (bits->integer term count 0) (ash 1 (- count 1))))))

(define (numeral-most term)
  "Return an integer that no instance of the numeral TERM is above, or #f if its tail is unknown."
  (let ([count (count-bits term)])
    (and (not (var? (drop term count)))
         (bits->integer term count 1))))

;;; Shapes

(defrel (zeroo n)
  "N = 0."
  (== n '()))

(defrel (poso n)
  "N > 0."
  (fresh (bit higher)
    (== n (cons bit higher))))

(defrel (>1o n)
  "N > 1."
  (fresh (bit half)
    (== n (cons bit half))
    (poso half)))

(defrel (halveo n half bit)
  "N = 2 HALF + BIT.  The bit is left unknown if either value would do."
  (conde
    [(== half '()) (== n '()) (== bit 0)]
    [(== half '()) (== n '(1)) (== bit 1)]
    [(fresh (next higher)
       (== half (cons next higher))
       (== n (cons bit half)))]))

;;; Enumeration

(defrel (for-each-valueo n least most goal)
  "N is a value from the integer LEAST to the integer MOST, or upwards if that is #f, and the
procedure GOAL holds of it as an integer."
  (project (n)
    (withino n (max least (numeral-least n)) (tighter most (numeral-most n))))
  (project (n)
    (goal (numeral-value n))))

(define (tighter a b)
  (if (and a b) (min a b) (or a b)))

(defrel (withino n least most)
  (cond [(and most (> least most)) fail]
        [(eqv? least most) (== n (build-num least))]
        [else
         (conde
           [(if (zero? least) (== n '()) fail)]
           [(with-low-bit-withino n 0 (max least 1) most)]
           [(with-low-bit-withino n 1 least most)])]))

(defrel (with-low-bit-withino n bit least most)
  (fresh (half)
    (== n (cons bit half))
    (withino half (ash (- (+ least 1) bit) -1) (and most (ash (- most bit) -1)))))
