;;; Tables with #:subsume? drop the answers that earlier ones cover, and no others.
(use-modules (chrkanren) (chrkanren fd) (chrkanren implication) (chrkanren lists)
             (chrkanren rationals) (chrkanren search) (chrkanren tables)
             (srfi srfi-1) (srfi srfi-64) (support harness))

(define-facts (road a b miles) '((a b 5) (a c 1) (c b 1) (b a 1) (b d 1)))

(define (reachability holds)
  (define-tabled (reachable to fuel) #:subsume? #t
    (conde ((== to 'a) (holds `(>= ,fuel 0)))
           ((fresh (via used miles)
              (reachable via used)
              (road via to miles)
              (holds `(>= ,fuel (+ ,used ,miles)))))))
  reachable)

(define (enough-fuel holds amounts)
  (let ((reachable (reachability holds)))
    (filter (lambda (fuel) (pair? (run* () (fresh (f) (reachable 'd f) (== f fuel)))))
            amounts)))

(define-tabled (hour h) #:subsume? #t
  "The hours that steps of four reach from 0 or 1."
  (conde ((infd h '(0 1)))
         ((fresh (before) (hour before) (holdsfd `(= ,h (modulo (+ ,before 4) 12)))))))

(define-tabled (zone x y) #:subsume? #t
  (conde ((holdsq `(and (= ,x ,y) (<= 0 ,x 1))))
         ((fresh (a b delay)
            (zone a b)
            (holdsq `(and (>= ,delay 0) (= ,x ,delay) (= ,y (+ ,b ,delay)) (<= ,y 5)))))))

(define-constraint (tag x) #f)

(define (kept first second)
  "Return 2 if an answer of the relation SECOND is kept after one of FIRST, and otherwise 1."
  (define-tabled (both x y) #:subsume? #t
    (conde ((first x y))
           ((fresh (all) (findallo #t (naturals 200) all) (second x y)))))
  (caaar (run 1 (n)
           (fresh (x y all) (findallo #t (both x y) all) (project (all) (== n (length all)))))))

(define-relation (naturals n)
  (project (n) (if (zero? n) succeed (naturals (- n 1)))))

(define-syntax-rule (test-kept name count (x y) first second)
  (test-equal name count (kept (lambda (x y) first) (lambda (x y) second))))

(test-topic "tables-subsumption"
  (test-equal "a cycle with rational costs ends" '(3 100) (enough-fuel holdsq '(5/2 3 100)))
  (test-equal "and one with integer costs" '(3 100) (enough-fuel holdsfd '(2 3 100)))
  (test-equal "a cycle of finite domains ends" '(0 1 4 5 8 9)
    (sort (delete-duplicates (map caar (run* (h) (hour h)))) <))
  (test-equal "two clocks" '(#t #t #f #f)
    (map (lambda (point) (pair? (run* () (fresh (x y) (zone x y) (== (list x y) point)))))
         '((0 5) (2 3) (3 2) (0 6))))

  (test-kept "a tighter bound" 1 (x y) (holdsq `(>= ,x 0)) (holdsq `(> ,x 0)))
  (test-kept "a looser one" 2 (x y) (holdsq `(> ,x 0)) (holdsq `(>= ,x 0)))
  (test-kept "a value inside" 1 (x y) (holdsq `(< ,x ,y)) (== (list x y) '(1 2)))
  (test-kept "a value outside" 2 (x y) (holdsq `(< ,x ,y)) (== (list x y) '(2 2)))
  (test-kept "a symbol" 2 (x y) (holdsq `(> ,x 0)) (== x 'a))
  (test-kept "no constraint" 2 (x y) (holdsq `(= ,x ,x)) succeed)
  (test-kept "a product" 2 (x y) (holdsq `(= (* ,x ,y) 1)) (holdsq `(< ,x ,y)))
  (test-kept "a smaller domain" 1 (x y) (infd x (range 0 9)) (infd x '(2 5)))
  (test-kept "a larger one" 2 (x y) (infd x '(2 5)) (infd x (range 0 9)))
  (test-kept "a propagator that is implied" 1 (x y)
    (conj (infd x y (range 0 5)) (<=fd x y)) (conj (infd x y (range 0 5)) (<fd x y)))
  (test-kept "one that is not" 2 (x y)
    (conj (infd x y (range 0 5)) (=/=fd x y)) (infd x y (range 0 5)))
  (test-kept "a hidden variable of two solvers" 2 (x y)
    (fresh (h) (infd h (range 0 3)) (holdsq `(= ,x (/ ,h 2)))) (== x 1/3))
  (test-kept "a disequality that is implied" 1 (x y) (=/= x 1) (symbolo x))
  (test-kept "one that is not" 2 (x y) (=/= x 1) (numbero x))
  (test-kept "aliased variables" 2 (x y) (== x y) (numbero x))
  (test-kept "a hidden constraint" 2 (x y) (tag x) (== x 1))
  (test-kept "the same one and more" 1 (x y) (tag x) (conj (tag x) (== y 1)))

  (test-equal "a variable from an enclosing fresh is an argument" '(1 2)
    (sort (map caar (run* (x) ((tabled () #:subsume? #t (membero x '(1 2)))))) <))
  (test-raises "only one option" ("#:subsume?")
    (eval '(tabled (x) #:subsume? #t #:min x succeed) (current-module)))
  (test-raises "a solver must be a relation" ("register-implication!")
    (register-implication! '() 5)))
