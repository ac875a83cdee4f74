;;; Comparing numerals by value and by width, and cutting one at a width.
;;;
;;; These leave unknown every bit that does not matter, so a bound of w bits takes O(w) answers.
(define-module (chrkanren numbers order)
  #:use-module (chrkanren minikanren)
  #:use-module (chrkanren numbers numerals)
  #:export (<o <=o =lo <lo <=lo splito))

;; N is positive, and 2 HALF + BIT.
(defrel (shifto n half bit)
  (fresh ()
    (== n (cons bit half))
    (halveo n half bit)))

;;; Values

(defrel (<o n m)
  "N < M."
  (project (n m)
    (let ([a (numeral-value n)] [b (numeral-value m)])
      (cond [(and a b) (if (< a b) succeed fail)]
            [(eq? n m) fail]
            [else (belowo n m)]))))

;; The halves decide, unless they are equal.
(defrel (belowo n m)
  (conde
    [(zeroo n) (poso m)]
    [(fresh (half-n half-m bit-n bit-m)
       (shifto n half-n bit-n)
       (shifto m half-m bit-m)
       (conde
         [(== bit-n 0) (== bit-m 1) (== half-n half-m)]
         [(belowo half-n half-m)]))]))

(defrel (<=o n m)
  "N <= M."
  (conde
    [(<o n m)]
    [(== n m)]))

;;; Widths

;; M has a bit for each of N's, and then those of EXCESS.
(defrel (overhango n m excess)
  (conde
    [(zeroo n) (== m excess)]
    [(fresh (half-n half-m bit-n bit-m)
       (shifto n half-n bit-n)
       (shifto m half-m bit-m)
       (overhango half-n half-m excess))]))

(defrel (=lo n m)
  "N has as many bits as M."
  (overhango n m '()))

(defrel (<lo n m)
  "N has fewer bits than M."
  (fresh (excess)
    (poso excess)
    (overhango n m excess)))

(defrel (<=lo n m)
  "N has no more bits than M."
  (fresh (excess)
    (overhango n m excess)))

;;; Cutting

(defrel (splito n ruler low high)
  "N = LOW + 2^k HIGH and LOW < 2^k, where k is one more than the length of the list RULER."
  (project (n ruler)
    (let ([value (numeral-value n)] [places (cons 'lowest ruler)])
      (if (and value (list? places))
          (let ([k (length places)])
            (fresh ()
              (== low (build-num (bit-extract value 0 k)))
              (== high (build-num (ash value (- k))))))
          (conde
            [(zeroo high) (== n low) (fitso n places)]
            [(poso high) (paddedo low places high n)])))))

;; N has no more bits than the list PLACES has elements.
(defrel (fitso n places)
  (conde
    [(zeroo n)]
    [(fresh (place others half bit)
       (== places (cons place others))
       (shifto n half bit)
       (fitso half others))]))

;; N is the bits of LOW, filled with zeros to the length of PLACES, and then those of HIGH.
(defrel (paddedo low places high n)
  (conde
    [(== places '()) (zeroo low) (== n high)]
    [(fresh (place others half-low half-n bit)
       (== places (cons place others))
       (== n (cons bit half-n))
       (halveo low half-low bit)
       (paddedo half-low others high half-n))]))
