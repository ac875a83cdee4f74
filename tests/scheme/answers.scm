;;; How the two `run' forms show values and constraints.
(use-modules (chrkanren) ((chrkanren minikanren) #:select (run run*) #:prefix mk:)
             (srfi srfi-64) (support harness))

(define-constraint (waiting x))
(define-constraint (also x y))
(define-constraint (hidden x) #f)
(define-constraint (within x low high) `(,low <= ,x <= ,high))
(define-constraint (unless-zero n) (and (not (eqv? n 0)) `(nonzero ,n)))

(define-constraint (default x value))
(define-rules
  (forall (query x value) (reifying query) (forget (default x value)) (scheme var? x)
    => (== x value))
  (forall (query x value) (reifying query) (forget (default x value))))

(define-constraint (coin x))
(define-constraint (spy))
(define-constraint (seen query))
(define-rules
  (forall (query x) (reifying query) (forget (coin x)) => (conde ((== x 'heads)) ((== x 'tails))))
  (forall (query) (reifying query) (forget (spy)) => (seen query)))

(test-topic "answers"
  (test-equal "an answer starts with the list of values" '(((1 2))) (run* (x y) (== x 1) (== y 2)))
  (test-equal "there may be no query variable" '((()) (())) (run* () (disj succeed succeed)))
  (test-equal "run stops at its count" '(((1)) ((2))) (run 2 (q) (disj (== q 1) (== q 2) (== q 3))))
  (test-equal "run 0 evaluates no goal" '() (run 0 (q) (error "evaluated")))
  (test-equal "variables are named from left to right"
    '((((_.0 #(_.1 _.0) . _.2) _.1)))
    (run* (x y) (fresh (a b) (== x `(,b #(,y ,b) . ,a)))))
  (test-equal "each answer names its own"
    '(((_.0 1)) ((1 _.0))) (run* (x y) (conde ((== y 1)) ((== x 1)))))

  (test-equal "constraints are sorted by name, then by arguments"
    '(((_.0 _.1 _.2 _.3) (=/= (_.3 1)) (=/= (_.3 2)) (absento k _.3) (also _.0 1)
       (num _.2) (str _.1) (sym _.0) (waiting 2) (waiting 10)))
    (run* (a b c d) (waiting 10) (waiting 2) (symbolo a) (stringo b) (numbero c) (also a 1)
          (absento 'k d) (=/= d 2) (=/= d 1)))
  (test-equal "a disequality that many bindings have made the same is shown once"
    '(((_.0) (=/= (_.0 2))))
    (run* (k) (apply conj (map (lambda (_) (fresh (x) (=/= x k) (== x 2))) (iota (scaled 50000 20))))))
  (test-equal "a repeated built-in constraint is shown once"
    '(((_.0 _.1) (=/= (_.0 _.1)) (absento k _.0)))
    (run* (x y) (=/= x y) (=/= y x) (absento 'k x) (absento 'k x)))
  (test-equal "a stronger disequality hides a weaker"
    '(((_.0 _.1) (=/= (_.0 1)))) (run* (x y) (=/= (list x y) '(1 2)) (=/= x 1)))
  (test-equal "absento hides the disequality that it implies"
    '(((_.0) (absento k _.0))) (run* (x) (=/= x 'k) (absento 'k x)))
  (test-equal "and the absence of a larger term"
    '(((_.0) (absento k _.0))) (run* (x) (absento '(1 k) x) (absento 'k x)))
  (test-equal "types hide the disequalities that they imply"
    '(((_.0 _.1) (num _.1) (sym _.0)))
    (run* (x y) (=/= x y) (=/= x 1) (absento 'k y) (symbolo x) (numbero y)))
  (test-equal "built-in constraints on a variable shown nowhere are dropped"
    '(((_.0))) (run* (q) (fresh (x) (symbolo x) (=/= q x) (absento x q))))
  (test-equal "a user constraint shows its variables, and so their built-in constraints"
    '(((_.0) (=/= (_.0 _.1)) (sym _.1) (waiting _.1)))
    (run* (q) (fresh (x) (symbolo x) (=/= q x) (waiting x))))
  (test-equal "equal user constraints are all shown"
    '((() (waiting 1) (waiting 1))) (run* () (waiting 1) (waiting 1)))
  (test-equal "arguments of any type can be sorted"
    8 (length (cdar (run* () (apply conj (map waiting (list car #\a #:k #(1) 1+2i "s" '(1) #t)))))))
  (let ((shown (lambda (keys) (map cadr (cdar (run* () (apply conj (map waiting keys)))))))
        (scrambled (lambda (count) (map (lambda (i) (modulo (* i 37) 11)) (iota count)))))
    (test-equal "any number of constraints is sorted"
      (map (lambda (count) (sort (scrambled count) <)) (iota 40))
      (map (lambda (count) (shown (scrambled count))) (iota 40)))
    (test-equal "those that compare alike stay in the order of posting"
      '(1. 1 1. 2 2. 2) (shown '(2 1. 2. 1 2 1.)))
    (test-equal "none is lost among NaNs"
      '(1 2 3) (sort (filter exact? (shown '(3 +nan.0 1 +nan.0 2 +nan.0))) <)))

  (test-equal "a constraint may choose its form"
    '(((_.0) (1 <= _.0 <= 9))) (run* (x) (within x 1 9)))
  (test-equal "or be hidden, along with its variables"
    '(((_.0))) (run* (q) (fresh (x) (hidden x) (symbolo x))))
  (test-equal "the choice sees final values"
    '(((0 5) (nonzero 5))) (run* (x y) (unless-zero x) (unless-zero y) (== x 0) (== y 5)))

  (test-equal "a rule on reifying runs after the last goal"
    '(((1 0))) (run* (x y) (default x 0) (default y 0) (== x 1)))
  (test-equal "it sees the values of the query"
    '(((1 _.0) (seen (1 _.0)))) (run* (x y) (spy) (== x 1)))
  (test-equal "it may branch" '(((heads)) ((tails))) (run* (x) (coin x)))
  (test-equal "or fail" '() (run* (x) (default x 0) (=/= x 0)))

  (test-equal "miniKanren: one variable gives bare values"
    '(1 _.0) (mk:run* (q) (disj (== q 1) succeed)))
  (test-equal "miniKanren: several give a list" '((1 _.0)) (mk:run* (x y) (== x 1)))
  (test-equal "miniKanren: a count of #f means all" '(1 2) (mk:run #f (q) (disj (== q 1) (== q 2))))
  (test-equal "miniKanren: constraints come in groups"
    '(((_.0 _.1 _.2 _.3 _.4)
       (=/= ((_.0 _.1)) ((_.2 1) (_.4 2))) (num _.2) (str _.3) (sym _.0 _.1) (absento (k _.4))))
    (mk:run* (a b c d e) (absento 'k e) (symbolo b) (symbolo a) (stringo d) (numbero c)
             (=/= (list e c) '(2 1)) (=/= b a)))
  (test-equal "miniKanren: user constraints follow the groups"
    '((_.0 (sym _.0) (also _.0 1) (waiting _.0)))
    (mk:run* (q) (waiting q) (also q 1) (symbolo q) (hidden q)))
  (for-each (lambda (count)
              (test-equal (format #f "~a answers come whole and in order" count)
                (iota count)
                (mk:run count (q) (let from ((n 0)) (conde ((== q n)) ((from (+ n 1))))))))
            '(511 512 513 1024 1025 3000)))
