;;; Linear constraints over the rationals, alone and with the rest of the language.
(use-modules (chrkanren) (chrkanren rationals) (chrkanren fd) (chrkanren lists) (chrkanren search)
             (chrkanren tables) (srfi srfi-1) (srfi srfi-34) (srfi srfi-64) (support harness))

(define-syntax-rule (check name actual expected) (test-equal name expected actual))

;; An answer's constraints are formulas on its own variables, which Scheme can evaluate.
(define (admits answer . points)
  (map (lambda (point)
         (every (lambda (entry)
                  (eval `(apply (lambda (_.0 _.1) ,(cadr entry)) ',point) (current-module)))
                (filter (lambda (entry) (eq? (car entry) 'holdsq)) (cdr answer))))
       points))

(define-relation (loano owed months payment)
  (conde ((holdsq `(and (= ,months 0) (= ,owed 0))))
         ((fresh (rest later)
            (holdsq `(and (>= ,months 1) (= ,later (- ,months 1))
                          (= ,rest (- (* 101/100 ,owed) ,payment))))
            (loano rest later payment)))))

(define (entries answers)
  (map (lambda (answer) (filter (lambda (entry) (not (eq? (car entry) 'num))) (cdr answer)))
       answers))

(define-relation (costo cost)
  (conde ((holdsq `(>= ,cost 7/2)))
         ((fresh (rest) (holdsq `(and (>= ,rest 0) (= ,cost (+ ,rest 1)))) (costo rest)))))

(define-tabled (unit-interval x)
  (conde ((holdsq `(<= 0 ,x 1))) ((unit-interval x))))

(define-constraint (late x) #f)
(define-rules (forall (answer x) (reifying answer) (forget (late x)) => (holdsq `(< ,x 5))))

(define (klee-minty xs)
  "Return a goal on the list XS, and a sum whose maximum takes exponentially many pivots."
  (define (weighted xs) (map (lambda (x i) `(* ,(expt 2 i) ,x)) (reverse xs) (iota (length xs))))
  (values (holdsq `(and ,@(map (lambda (x) `(>= ,x 0)) xs)
                        ,@(map (lambda (x i)
                                 `(<= (+ ,x (* 4 (+ ,@(weighted (take xs i))))) ,(expt 5 (+ i 1))))
                               xs (iota (length xs)))))
          `(+ ,@(weighted xs))))

(test-topic "rationals"
  (check "equations"
    (run* (x y) (holdsq `(= (+ ,x ,y) 1)) (holdsq `(= (- ,x (* 2 ,y)) 0)))
    '(((2/3 1/3))))
  (check "strict bounds"
    (run* (x y) (holdsq `(< ,x ,y)) (holdsq `(<= ,y ,x)))
    '())
  (check "bounds that meet bind"
    (run* (x y) (holdsq `(and (>= (+ ,x ,y) 2) (<= ,x 1) (<= ,y 1))))
    '(((1 1))))
  (check "an implied equality is one for =/="
    (run* (x y) (=/= x y) (holdsq `(<= ,x ,y ,x)))
    '())
  (check "and for =/= in a formula"
    (run* (x y) (holdsq `(=/= (+ ,x 1) ,y)) (holdsq `(= (- ,y ,x) 1)))
    '())
  (check "== is an equation"
    (run* (x y) (holdsq `(= (+ ,x ,y) 3)) (== x y))
    '(((3/2 3/2))))
  (check "a product waits until it is linear"
    (run* (x y) (holdsq `(= (* ,x ,y) 1)) (== y 4))
    '(((1/4 4))))
  (check "division by zero"
    (run* (x y) (holdsq `(= (/ 1 ,y) ,x)) (== y 0))
    '())
  (check "they are numbers"
    (run* (x) (holdsq `(> ,x 0)) (symbolo x))
    '())
  (check "with finite domains"
    (run* (n x) (infd n (range 1 3)) (holdsq `(and (= (* 2 ,x) ,n) (> ,x 1/2))))
    '(((2 1)) ((3 3/2))))

  (check "bounds"
    (run* (low high)
      (fresh (x y) (holdsq `(and (> ,x 1) (>= ,y (* 2 ,x)))) (boundsq `(+ ,x ,y) low high)))
    '(((3 +inf.0))))
  (check "a linear program"
    (run* (x y worth)
      (maximizeq worth (holdsq `(and (>= ,x 0) (>= ,y 0)
                                     (<= (+ (* 2 ,x) ,y) 7) (<= (+ ,x (* 3 ,y)) 9)
                                     (= ,worth (+ (* 3 ,x) (* 2 ,y)))))))
    '(((12/5 11/5 58/5))))
  (check "over all branches"
    (run* (x) (minimizeq x (conde ((holdsq `(>= ,x 5))) ((holdsq `(>= (* 3 ,x) 2))))))
    '(((2/3))))

  (check "hidden variables are projected away"
    (admits (car (run* (x y)
                   (fresh (a b) (holdsq `(and (<= (+ ,x 1) ,a) (< ,a ,b) (<= ,b ,y) (<= ,b 10))))))
            '(0 2) '(0 1) '(9 50) '(17/2 50))
    '(#t #f #f #t))
  (check "and what is implied is left out"
    (count (lambda (entry) (eq? (car entry) 'holdsq))
           (cdar (run* (x y) (holdsq `(and (>= ,x 0) (>= ,y 0) (>= (+ ,x ,y) -1) (>= ,x -5))))))
    2)

  (check "a loan, backwards"
    (run* (payment) (loano 20100 2 payment))
    '(((10201))))

  (test-raises "a float" ("holdsq" "0.05") (run* (x) (holdsq `(= ,x 0.05))))
  (test-raises "a float that comes later" ("0.5") (run* (x) (holdsq `(> ,x 0)) (== x 0.5)))
  (test-raises "an unknown function" ("unknown operator sin") (run* (x) (holdsq `(= (sin ,x) 0))))
  (test-raises "an unknown connective" ("unknown operator or") (run* (x) (holdsq `(or (= ,x 0)))))
  (test-raises "an expression for a formula" ("comparison" "(+ 1 2)") (run* () (holdsq '(+ 1 2))))
  (test-raises "bounds of a product" ("boundsq" "not linear")
    (run* (x a b) (boundsq `(* ,x ,x) a b)))
  (test-raises "a cost that is not linear" ("minimizeq" "not linear")
    (run* (x y) (minimizeq y (holdsq `(= ,y (* ,x ,x))))))
  (test-raises "holdsfd points here" ("1/2" "(chrkanren rationals)")
    (run* (x) (holdsfd `(= ,x 1/2))))

  (check "a symbol fails in either order"
    (run* (x) (conde ((== x 'a) (holdsq `(> ,x 0))) ((holdsq `(> ,x 0)) (== x 'a))))
    '())
  (check "=/= is between all pairs" (run* (x) (holdsq `(=/= 1 2 ,x)) (membero x '(1 2 3))) '(((3))))
  (check "a factor of 0 does not excuse a division by zero"
    (run* (y) (holdsq `(= 0 (* 0 (/ 1 ,y)))) (membero y '(0 1)))
    '(((1))))
  (check "a product that waits is shown"
    (entries (run* (x y) (holdsq `(= (* ,x ,y) 1))))
    '(((holdsq (= (* _.0 _.1) 1)))))
  (check "aliasing keeps the constraints of both"
    (entries (run* (w y z) (holdsq `(and (<= (+ ,w ,z) 0) (>= ,w ,y))) (== y z)))
    '(((holdsq (<= (+ _.0 _.1) 0)) (holdsq (>= _.0 _.1)))))
  (check "a hidden disequality can make a bound strict"
    (entries (run* (x y) (fresh (h) (holdsq `(and (<= ,x ,h ,y) (=/= ,h ,x))))))
    '(((holdsq (< _.0 _.1)))))
  (check "a hidden variable under =/= stays"
    (length (car (entries (run* (x) (fresh (h) (holdsq `(= ,h (+ ,x 1))) (=/= h 3))))))
    2)
  (check "a later rule on reifying is heard"
    (entries (run* (x) (holdsq `(< ,x 9)) (late x)))
    '(((holdsq (< _.0 5)))))

  (check "a copy has constraints of its own"
    (entries (run* (y)
               (fresh (x) (holdsq `(< 0 ,x 2)) (copy-termo x y) (== x 1) (holdsq `(> ,y 1)))))
    '(((holdsq (< _.0 2)) (holdsq (> _.0 1)))))
  (check "a copy may share a variable"
    (run* (y) (fresh (x s) (holdsq `(= ,x (* 2 ,s))) (copy-termo x y #:except s) (== s 3)))
    '(((6))))
  (check "a table's answer meets the caller's constraints"
    (run* (x) (holdsq `(>= ,x 1)) (unit-interval x))
    '(((1))))

  (check "the best so far ends a recursion" (run* (cost) (minimizeq cost (costo cost))) '(((7/2))))
  (check "a limit that no branch reaches is no optimum"
    (run* (x) (minimizeq x (conde ((holdsq `(> ,x 0))) ((== x 1)))))
    '())
  (check "nor is there one if a branch is unbounded"
    (run* (x) (maximizeq x (conde ((== x 1)) ((holdsq `(> ,x 0))))))
    '())
  (check "an optimum respects finite domains"
    (run* (n x) (maximizeq x (infd n (range 0 9)) (holdsq `(and (<= (* 2 ,n) 7) (= ,x (/ ,n 2))))))
    '(((3 3/2))))
  (check "Beale's degenerate problem does not cycle"
    (run* (cost)
      (fresh (a b c d)
        (minimizeq cost
          (holdsq `(and (>= ,a 0) (>= ,b 0) (<= 0 ,c 1) (>= ,d 0)
                        (<= (+ (/ ,a 4) (* -8 ,b) (- ,c) (* 9 ,d)) 0)
                        (<= (+ (/ ,a 2) (* -12 ,b) (/ ,c -2) (* 3 ,d)) 0)
                        (= ,cost (+ (* -3/4 ,a) (* 20 ,b) (/ ,c -2) (* 6 ,d))))))))
    '(((-5/4))))
  (check "a limit on steps stops a long run of pivots"
    (guard (error ((search-limit-error? error) (search-limit-error-limit error)))
      (call-with-limits
       (lambda ()
         (run* (low high)
           (fresh (xs)
             (make-listo 30 xs)
             (project (xs)
               (call-with-values (lambda () (klee-minty xs))
                 (lambda (goal sum) (conj goal (boundsq sum low high))))))))
       #:steps 1000))
    'steps))
