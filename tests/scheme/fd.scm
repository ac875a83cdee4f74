;;; Finite domains, case by case.
(use-modules (chrkanren) (chrkanren fd) ((chrkanren minikanren) #:prefix mk:)
             (srfi srfi-1) (srfi srfi-64) (support harness))

(define-syntax-rule (values-of count (x) goal ...)
  (map caar (run count (x) goal ...)))
(define-syntax-rule (all (x) goal ...)
  (map caar (run* (x) goal ...)))

(define billion 1000000000)
(define wide (range 0 billion))

(define (integers n domain xs)
  (if (zero? n)
      (== xs '())
      (fresh (x rest) (== xs (cons x rest)) (infd x domain) (integers (- n 1) domain rest))))

(define-relation (ascending first xs last)
  (conde [(== xs '()) (== first last)]
         [(fresh (x rest) (== xs (cons x rest)) (<fd first x) (ascending x rest last))]))

(define-relation (factorial n out)
  (conde [(== n 0) (== out 1)]
         [(fresh (m rest) (<fd 0 n) (plusfd m 1 n) (timesfd n rest out) (factorial m rest))]))

(define-relation (positive-factorial n out)
  (conde [(== n 0) (== out 1)]
         [(fresh (m rest)
            (<fd 0 n) (plusfd m 1 n) (<fd 0 rest) (timesfd n rest out)
            (positive-factorial m rest))]))

(define-relation (impossible)
  (fresh (x y z) (infd x y z '(1 2)) (=/=fd x y) (=/=fd y z) (=/=fd x z)))

(define-constraint (name-of n name))
(define-rules
  (forall (name) (forget (name-of 1 name)) => (== name 'one))
  (forall (name) (forget (name-of 2 name)) => (== name 'two)))

(test-topic "fd"
  (test-group "domains"
    (test-equal "a range, in ascending order" '(-2 -1 0 1) (all (x) (infd x (range -2 1))))
    (test-equal "also when it is halved" (iota 100 -50) (all (x) (infd x (range -50 49))))
    (test-equal "a list, in any order" '(-1 3 7) (all (x) (infd x '(7 3 -1 3))))
    (test-equal "ranges in a list" '(0 5 6) (all (x) (domfd x (list (range 5 6) 0))))
    (test-equal "empty domains" '() (all (x) (conde [(infd x '())] [(infd x (range 2 1))])))
    (test-equal "a domain found by the query" '(1 2) (all (x) (fresh (d) (== d '(1 2)) (infd x d))))
    (test-equal "aliasing intersects" '(3)
      (all (x) (fresh (y) (infd x '(1 3)) (infd y '(3 4)) (== x y))))
    (test-equal "big integers" (list (expt 10 30))
      (all (x) (infd x (range 0 (expt 10 40))) (timesfd x x (expt 10 60))))
    (test-equal "a range prints its bounds" "#<domain 1..9>" (object->string (range 1 9))))

  (test-group "other terms and constraints"
    (test-equal "only exact integers are in a domain" '(2)
      (all (x) (infd x (range 1 3)) (disj (== x 'a) (== x 2.0) (== x 3/2) (== x '(2)) (== x 2))))
    (test-equal "or in a relation" '()
      (all (x) (disj (<fd 'a x) (plusfd 0.5 0.5 x) (timesfd x "2" 4) (distinctfd '(a b))
                     (conj (<fd x 3) (== x 1.5)) (=fd 'a 'a))))
    (test-equal "symbolo fails at once" '()
      (all (x) (disj (conj (infd x wide) (symbolo x)) (conj (symbolo x) (<fd x 3)))))
    (test-equal "=/= and numbero leave nothing behind" '(((1)) ((3)))
      (run* (x) (=/= x 2) (numbero x) (infd x (range 1 3))))
    (test-equal "variables inside a term" '(#((1) 5) #((2) 5))
      (all (q) (fresh (x) (== q (vector (list x) 5)) (infd x '(1 2)))))
    (test-equal "the other run" '((1 2) (1 3) (2 3))
      (mk:run* (x y) (infd x y (range 1 3)) (<fd x y)))
    (test-equal "a recursive relation forwards" '(3628800) (all (f) (factorial 10 f)))
    (test-equal "and backwards" '(5) (all (n) (infd n (range 0 20)) (factorial n 120)))
    (test-equal "from a product of any size" (list (scaled 36 6))
      (values-of 1 (n) (positive-factorial n (apply * (iota (scaled 36 6) 1)))))
    (test-equal "a chain of aliases leaves one variable to label" '(0 1)
      (all (x) (fresh (xs)
                 (integers (scaled 20000 20) '(0 1) xs)
                 (project (xs) (== x (car xs)) (apply conj (reverse (map == xs (cdr xs)))))))))

  (test-group "inferred domains"
    (test-equal "from two bounds" '(1 2) (all (x) (<fd 0 x) (<fd x 3)))
    (test-equal "of a sum" '(2 3 4) (all (z) (fresh (x y) (plusfd x y z) (infd x y '(1 2)))))
    (test-equal "of factors" '(-6 -3 -2 -1 1 2 3 6) (all (x) (fresh (y) (timesfd x y 6))))
    (test-equal "of square roots" '(-7 7) (all (x) (timesfd x x 49))))

  (test-group "lists that come later"
    (test-equal "distinctfd" '((1 2) (2 1))
      (all (xs) (distinctfd xs) (integers 2 '(1 2) xs)))
    (test-equal "distinctfd fails on a known part" '() (all (rest) (distinctfd `(1 2 1 . ,rest))))
    (test-equal "sumfd" '((1 2) (2 1)) (all (xs) (sumfd xs 3) (integers 2 '(1 2) xs)))
    (test-equal "linearfd" '((2 1)) (all (xs) (linearfd '(1 -1) xs '> 0) (integers 2 '(1 2) xs))))

  (test-group "labelling"
    (test-equal "smallest domain first" '(((1 1)) ((2 1)) ((3 1)) ((1 2)))
      (run 4 (x y) (infd x '(1 2 3)) (infd y '(1 2))))
    (test-equal "on request" '(10 20)
      (all (q) (fresh (x) (infd x '(1 2)) (labelfd (list x)) (project (x) (== q (* 10 x))))))
    (test-equal "a first answer is found depth first" (list (iota (scaled 60 6)))
      (values-of 1 (xs) (integers (scaled 60 6) (range 0 99) xs) (distinctfd xs)))
    (test-equal "it starves no other branch" '(found)
      (values-of 1 (q) (conde [(fresh (x) (infd x wide) (labelfd x) (name-of x 'none) (== x -1))]
                              [(== q 'found)])))
    (test-equal "too many pigeons" '() (all (xs) (integers 20 (range 1 19) xs) (distinctfd xs))))

  (test-group "hidden variables"
    (test-equal "give no duplicates" '(1 2) (all (x) (fresh (y) (infd x '(1 2)) (infd y wide))))
    (test-equal "even of an open answer" '(_.0) (all (q) (fresh (y) (infd y wide))))
    (test-equal "must have values" '() (run* (q) (impossible)))
    (test-equal "which are not sought anew for each of a billion" '()
      (run* (q) (disj (conj (infd q wide) (impossible)) (conj (impossible) (infd q wide)))))
    (test-equal "lose no answer through =/=" '(((_.0) (=/= (_.0 1))) ((_.0) (=/= (_.0 2))))
      (run* (q) (fresh (x) (infd x '(1 2)) (=/= q x))))
    (test-equal "or through a user's rule" '(one two)
      (all (name) (fresh (x) (infd x '(1 2)) (name-of x name)))))

  (test-group "a billion values"
    (test-equal "the first few" '(0 1 2) (values-of 3 (x) (infd x wide)))
    (test-equal "the last few" (list (- billion 1) billion)
      (all (x) (infd x wide) (<fd (- billion 2) x)))
    (test-equal "two equations" '(((500000001 499999999)))
      (run* (x y) (infd x y wide) (plusfd x y billion) (plusfd y 2 x)))
    (test-equal "a cycle of <" '()
      (run* (x y z) (infd x y z wide) (<fd x y) (<fd y z) (<fd z x)))
    (test-equal "a cycle of <= is an equation" '()
      (run* (x y) (infd x y wide) (<=fd x y) (<=fd y x) (=/= x y)))
    (test-equal "a long cycle" '()
      (run* (x xs) (infd x wide) (integers (scaled 30 3) wide xs) (ascending x xs x)))
    (test-equal "a cycle with no upper bound" '()
      (run* (x y z) (<fd 0 x) (<fd x y) (<fd y z) (<fd z x)))
    (test-equal "a cycle of offsets" '() (run* (x y) (infd x y wide) (plusfd x 1 y) (plusfd y 1 x)))
    (test-equal "a cycle through a sum" '()
      (run* (x y z) (infd x y z wide) (plusfd x y z) (<fd z x)))
    (test-equal "a cycle through a product" '()
      (run* (x y z) (infd x y z (range 1 billion)) (timesfd x y z) (<fd z x)))
    (test-equal "factors of a known product" '(((9973 10007)) ((10007 9973)))
      (run* (x y) (infd x y (range 2 billion)) (timesfd x y (* 9973 10007))))
    (test-equal "factors of a negative prime that comes last" '(((-999999937 1)) ((-1 999999937)))
      (run* (x y) (fresh (z) (infd x y (range (- billion) billion)) (<fd x y) (timesfd x y z)
                    (== z -999999937))))
    (test-equal "even and odd" '()
      (run* (x a b) (infd x a b wide) (timesfd 2 a x) (linearfd '(1 -2) (list x b) '= 1)))
    (test-equal "a cycle that has an end" '(((100000000 100000001)))
      (run 1 (x y) (infd x y wide) (<fd x y)
        (linearfd '(100000001 -100000000) (list x y) '>= 0))))

  (test-group "mistakes"
    (test-raises "no domain" ("<fd" "domain") (run* (x) (<fd x 3)))
    (test-raises "none for a hidden variable" ("=/=fd" "domain") (run* () (fresh (x) (=/=fd x 3))))
    (test-raises "none for a factor of zero" ("timesfd" "domain") (run* (x) (timesfd 0 x 0)))
    (test-raises "a list that never comes" ("distinctfd" "list") (run* (xs) (distinctfd xs)))
    (test-raises "not a list" ("sumfd" "not a list") (run* (x) (sumfd 5 x)))
    (test-raises "a bad bound" ("range" "1.5") (range 1.5 3))
    (test-raises "a bad domain" ("infd" "digits") (run* (x) (infd x 'digits)))
    (test-raises "a bad element" ("infd" "two") (run* (x) (infd x '(1 two))))
    (test-raises "a forgotten domain" ("infd" "domain") (run* (x y) (infd x y)))
    (test-raises "a bad relation" ("linearfd" "!=") (run* (x) (linearfd '(1) (list x) '!= 0)))
    (test-raises "an unknown coefficient" ("linearfd" "coefficients")
      (run* (a x) (linearfd (list a) (list x) '= 0)))
    (test-raises "lists of two lengths" ("linearfd" "length 2")
      (run* (x) (linearfd '(1 2) (list x) '= 0)))))
