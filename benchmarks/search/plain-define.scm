;; A program in the older style, where every relation is a procedure made by `define' and so is
;; opaque until it is called.  It infers regular expressions from strings that they must match
;; and strings that they must not, by Brzozowski's derivatives.

(define (nullableo regex answer)
  (conde
    [(== regex 'empty) (== answer #t)]
    [(== regex 'none) (== answer #f)]
    [(fresh (letter)
       (== regex `(letter ,letter))
       (== answer #f))]
    [(fresh (body)
       (== regex `(star ,body))
       (== answer #t))]
    [(fresh (operator left right decisive left-answer)
       (== regex (list operator left right))
       (conde
         [(== operator 'or) (== decisive #t)]
         [(== operator 'then) (== decisive #f)])
       (nullableo left left-answer)
       (conde
         [(== left-answer decisive) (== answer decisive)]
         [(=/= left-answer decisive) (nullableo right answer)]))]))

;; DERIVATIVE matches what may follow LETTER in a string that REGEX matches.
(define (derivativeo regex letter derivative)
  (conde
    [(== regex 'empty) (== derivative 'none)]
    [(== regex 'none) (== derivative 'none)]
    [(fresh (wanted)
       (== regex `(letter ,wanted))
       (conde
         [(== wanted letter) (== derivative 'empty)]
         [(=/= wanted letter) (== derivative 'none)]))]
    [(fresh (body body-rest)
       (== regex `(star ,body))
       (== derivative `(then ,body-rest ,regex))
       (derivativeo body letter body-rest))]
    [(fresh (left right left-rest right-rest)
       (== regex `(or ,left ,right))
       (== derivative `(or ,left-rest ,right-rest))
       (derivativeo left letter left-rest)
       (derivativeo right letter right-rest))]
    [(fresh (left right left-rest right-rest)
       (== regex `(then ,left ,right))
       (derivativeo left letter left-rest)
       (conde
         [(nullableo left #f)
          (== derivative `(then ,left-rest ,right))]
         [(nullableo left #t)
          (== derivative `(or (then ,left-rest ,right) ,right-rest))
          (derivativeo right letter right-rest)]))]))

(define (matcheso regex letters answer)
  (conde
    [(== letters '()) (nullableo regex answer)]
    [(fresh (letter rest derivative)
       (== letters (cons letter rest))
       (derivativeo regex letter derivative)
       (matcheso derivative rest answer))]))

(define (benchmark count)
  (list
   (run 1 (regex)
     (matcheso regex '(a b) #t)
     (matcheso regex '(b) #t)
     (matcheso regex '(a) #f)
     (matcheso regex '(b a) #f)
     (matcheso regex '(a a b) #t)
     (matcheso regex '(b b) #f))
   (run count (regex)
     (matcheso regex '(a b) #t)
     (matcheso regex '(a) #f)
     (matcheso regex '(b) #f)
     (matcheso regex '(b a) #f)
     (matcheso regex '(a b a b) #t))))
