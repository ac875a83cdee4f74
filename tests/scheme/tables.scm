;;; Facts and tabled relations.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren search) (chrkanren tables)
             ((chrkanren fd) #:select (infd range <fd))
             (srfi srfi-1) (srfi srfi-41) (srfi srfi-64) (support harness) (support rules))

(define-facts (parent a b) '((al bo) (bo cy) (bo di) ((x 1) "s")))
(define-facts (road a b miles) '((a b 5) (a c 1) (c b 1) (b a 1) (b d 1)))

(define-tabled (kin a b) (conde ((kin b a)) ((fresh (c) (kin a c) (kin c b))) ((parent a b))))
(define-tabled (even n) (conde ((== n 'z)) ((fresh (m) (== n `(s ,m)) (odd m)))))
(define-tabled (odd n) (fresh (m) (== n `(s ,m)) (even m)))
(define reach (tabled (a b) (conde ((fresh (c) (reach a c) (parent c b))) ((parent a b)))))
(define-tabled (widening n) (conde ((== n '())) ((widening (cons 0 n))) ((widening (cons 1 n)))))

(define-tabled (pair-of p)
  (conde ((pair-of p))
         ((fresh (x y) (== p (list x y)) (=/= x y) (symbolo x)))
         ((fresh (y x) (symbolo x) (== p (list x y)) (=/= y x)))))

(define-constraint (big n))
(define-constraint (before a b))
(define-rules
  (forall (n) (forget (big n)) (ground number? n) => (if (> n 9) succeed fail))
  (forall (a) (before a a) => fail)
  (forall (a b c) (before a b) (before b c) => (before a c)))
(define-tabled (wanted n) (conde ((wanted n)) ((big n))))
(define-tabled (chain a b c) (conde ((chain a b c)) ((before a b) (before b c))))
(define-tabled (small n) (conde ((small n) (<fd n 3)) ((infd n (range 0 3)))))

(define-tabled (distance to d) #:min d
  (conde ((== to 'a) (== d 0))
         ((fresh (via e w) (distance via e) (road via to w) (project (e w) (== d (+ e w)))))))
(define-tabled (way from to d) #:min d
  (conde ((== from to) (== d 0))
         ((fresh (via e w) (road from via w) (way via to e) (project (e w) (== d (+ e w)))))))
(define-tabled (listed to d) (distance to d))
(define-tabled (farthest d) #:max d (fresh (to) (distance to d)))

(define (winners moves)
  (define-facts (move from to) moves)
  (define-tabled (wins x) (fresh (y) (move x y) (failso (wins y))))
  (lambda (x) (run* () (wins x))))

;; The value of a position for the player to move, whose opponent does the same.
(define-tabled (value stones v) #:max v
  (conde ((== stones 0) (== v -1))
         ((fresh (take rest w)
            (membero take '(1 2))
            (project (stones take) (if (< stones take) fail (== rest (- stones take))))
            (value rest w)
            (project (w) (== v (- w)))))))

(test-topic "tables"
  (test-equal "rows come in their order" '(cy di) (run* (c) (parent 'bo c)))
  (test-equal "by any column" '((x 1)) (run* (p) (parent p (string #\s))))
  (test-equal "by part of a column" '(1) (run* (n) (fresh (c) (parent (list 'x n) c))))
  (test-equal "by several" '(5) (run* (n) (road 'a 'b n)))
  (test-equal "a repeated variable" '() (run* (x) (parent x x)))
  (test-equal "constraints apply to rows" '(di) (run* (c) (=/= c 'cy) (parent 'bo c)))
  (test-equal "a row may hold a variable of the query"
    '((7 a) (_.0 b))
    (run* (x name) (let () (define-facts (local k v) `((,x a) (7 b))) (local 7 name))))
  (test-equal "there may be no rows, or no columns"
    '(() (() ()))
    (let ()
      (define-facts (none x) '())
      (define-facts (twice) '(() ()))
      (list (run* (x) (none x)) (run* () (twice)))))
  (with-rules ((forall (a b) (forget (== (vector 'abs a) (vector 'abs b))) (ground = (abs a) (abs b))))
    (test-equal "an index respects the rules on =="
      '(found)
      (let ()
        (define-facts (sizes key value) '(((#(abs 2)) found) ((#(abs 3)) other)))
        (run* (v) (sizes '(#(abs -2)) v)))))
  (test-equal "the known parts of a cell are a key"
    (scaled 2000 50)
    (let ((size (scaled 2000 50)))
      (define-facts (node shape) (map (lambda (n) `((call ,n #(,(- n) x)))) (iota size)))
      (length (call-with-limits
               (lambda ()
                 (run* (n)
                   (fresh (a b c)
                     (node `(call ,n ,a))
                     (project (n) (node `(,b ,n #(,(- n) ,c)))))))
               #:steps (* 50 size)))))
  (with-rules ((forall (a b) (forget (== (list 'abs a) (list 'abs b))) (ground = (abs a) (abs b))))
    (test-equal "unless a rule on == is about them"
      '(0)
      (let ()
        (define-facts (sizes key) (map (lambda (n) `(((abs ,n) 0))) (iota 20)))
        (run* (v) (sizes `((abs -2) ,v))))))
  (test-raises "a short row" ("broken" "(3)") (let () (define-facts (broken a b) '((1 2) (3))) #t))
  (test-raises "rows that are not a list" ("broken" "7") (let () (define-facts (broken a) 7) #t))

  (test-same-items "symmetric and transitive" '(al bo cy di) (run* (q) (kin 'di q)))
  (test-equal "finite failure" '() (run* (q) (kin 'al 'nobody)))
  (test-same-items "the expression form" '(bo cy di) (run* (q) (reach 'al q)))
  (test-same-items "a tail call passes on ground answers and open ones, once each"
    '((0 a 0) (1 a 1) (2 a 2) (3 a 3) (4 a 4) (5 a 5) ((_.0 a _.0) (sym _.0)) (6 a 6) ((_.0) a (_.0)))
    (let ()
      (define-tabled (counted n)
        (conde ((== n 0))
               ((fresh (m) (counted m) (numbero m)
                  (project (m)
                    (cond ((< m 6) (== n (+ m 1)))
                          (else (conde ((symbolo n)) ((fresh (x) (== n (list x))))))))))))
      (define-tabled (doubled x tag y) (== x y) (== tag 'a) (counted x))
      (run* (x tag y) (doubled x tag y))))
  (test-same-items "under the constraints that the calling body has posted"
    '((1 2 3 4 5 6 7) (10 11) (0 1 2))
    (let ()
      (define-tabled (below limit n) (membero n (iota 12)) (project (limit n) (== (< n limit) #t)))
      (define-tabled (nonzero n) (=/= n 0) (below 8 n))
      (define-tabled (large n) (big n) (below 12 n))
      (define-tabled (in-domain n) (infd n (range 0 2)) (below 9 n))
      (map (lambda (relation) (sort (run* (n) (relation n)) <)) (list nonzero large in-domain))))
  (test-group "a tail call to facts"
    (let ()
      (define-facts (link from to)
        `((a a) (a b) (,(list 1 "x") ,(list 1 (string #\x))) ((1 "x") c) (b 2.5) (b 2.5)
          ,@(map (lambda (n) (list 'many n)) (iota 100))))
      (define-tabled (looping x) (link x x))
      (define-tabled (target from to) (link from to))
      (define-tabled (turned to tag from) (== tag '(t)) (== from 'a) (link from to))
      (define-tabled (other-than x to) (=/= to x) (link 'a to))
      (define-tabled (loose x to) (link 'b to))
      (define-tabled (greatest n) #:max n (link 'many n))
      (test-same-items "with a repeated variable" '(a (1 "x")) (run* (x) (looping x)))
      (test-same-items "with a compound argument"
        '((1 "x") c) (run* (to) (target (list 1 (string #\x)) to)))
      (test-same-items "with a partly known one" '(1 1) (run* (n) (fresh (to) (target `(,n "x") to))))
      (test-equal "with a repeated row" '(2.5) (run* (to) (target 'b to)))
      (test-same-items "with many rows" (iota 100) (run* (n) (target 'many n)))
      (test-same-items "in another order, among constants"
        '((a (t) a) (b (t) a)) (run* (to tag from) (turned to tag from)))
      (test-equal "under a constraint" '(b) (run* (to) (other-than 'a to)))
      (test-equal "that leaves an argument open" '((_.0 2.5)) (run* (x to) (loose x to)))
      (test-equal "under a commitment"
        '((0) (0))
        (list (run* (n) ((tabled (n) (onceo (link 'many n))) n))
              (run* (n) ((tabled (n) (condu ((target 'many n)))) n))))
      (test-equal "that keeps the best" '(99) (run* (n) (greatest n)))))
  (test-equal "an endless chain of tail calls gives its answers"
    200
    (let ()
      (define-tabled (from n x) (conde ((== x n)) ((project (n) (from (+ n 1) x)))))
      (length (call-with-limits (lambda () (run 200 (x) (from 0 x))) #:steps 20000000))))
  (test-equal "a deep answer does not wait for a search of twice its depth"
    '(found)
    (let ()
      (define-tabled (solve bits q)
        (conde ((== bits (make-list 8 1)) (== q 'found))
               ((solve (cons 0 bits) q))
               ((solve (cons 1 bits) q))))
      (call-with-limits (lambda () (run 1 (q) (solve '() q))) #:steps 200000)))
  (test-equal "endless tables give answers as they come"
    '((s z) (s (s (s z)))) (run 2 (n) (odd n)))
  (test-equal "and are filled little further than they are read"
    #t
    (let ((rounds 0))
      (define-tabled (counted n)
        (conde ((== n 0))
               ((fresh (m) (counted m) (project (m) (== n (begin (set! rounds (+ m 1)) rounds)))))))
      (run 5 (n) (counted n))
      (<= rounds 10)))
  (test-equal "an instance of an earlier answer is not new"
    '((_.0 _.0) (_.0 (f _.1)) (1 2))
    (let ()
      (define-facts (cases a b) '((1 1) ((g) (g)) (3 (f 4)) (1 2)))
      (define-tabled (p a b) (depth-first (conde ((== a b)) ((fresh (c) (== b `(f ,c)))) ((cases a b)))))
      (run* (a b) (p a b))))
  (test-equal "and starve no one"
    '(1) (run 1 (q) (conde ((fresh (n) (even n) (== n 'never))) ((== q 1)))))
  (test-equal "nor slow a later call, once nobody reads them"
    '(done)
    (run* (q) (fresh (n) (onceo (widening n)) (failso (kin 'al 'nobody)) (== q 'done))))
  (test-same-items "committing leaves a table whole"
    '(bo cy di) (run* (q) (fresh (first) (onceo (reach 'al first)) (reach 'al q))))
  (test-same-items "inside depth-first"
    '((bo cy) (bo di)) (run* (x y) (depth-first (reach 'al x) (reach x y))))
  (test-same-items "around depth-first"
    '(bo cy di)
    (letrec ((deep (tabled (b)
                     (depth-first (conde ((fresh (c) (deep c) (parent c b))) ((parent 'al b)))))))
      (run* (q) (deep q))))
  (test-equal "a stream goes on after a limit"
    '(steps 40)
    (let ((answers (run-stream (n) (even n))))
      (list (with-exception-handler search-limit-error-limit
              (lambda () (call-with-limits (lambda () (stream->list 40 answers)) #:steps 10))
              #:unwind? #t)
            (length (stream->list 40 answers)))))
  (test-same-items "a variable that it closes over is one more argument"
    '((5 6) (5 6) (4 7))
    (run* (x y)
      (let ((f (tabled (z) (conde ((== x 5) (== z 6)) ((== x 4) (== z 7))))))
        (conde ((f y)) ((=/= x 4) (f y))))))

  (test-equal "an answer keeps its constraints, however they were posted"
    '(((_.0 _.1) (=/= ((_.0 _.1))) (sym _.0))) (run* (p) (pair-of p)))
  (test-equal "each use has variables of its own"
    '(a) (run* (q) (pair-of '(a b)) (pair-of (list 'c q)) (== q 'a)))
  (test-same-items "one caller's constraints do not reach another"
    '(cy di bo cy di) (run* (q) (conde ((=/= q 'bo) (reach 'al q)) ((reach 'al q)))))
  (test-equal "and the user's" '(50) (run* (n) (wanted n) (membero n '(5 50))))
  (test-equal "what was propagated is not propagated again"
    (run* (a b c) (before a b) (before b c)) (run* (a b c) (chain a b c)))
  (test-equal "but it meets the caller's store" '() (run* (a b c) (before c a) (chain a b c)))
  (test-equal "and domains"
    '(0 1 2 3) (sort (delete-duplicates (run* (n) (small n))) <))

  (test-same-items "only the least answers come out"
    '((a 0) (b 2) (c 1) (d 3)) (run* (to d) (distance to d)))
  (test-equal "whatever the caller asks for" '() (run* () (distance 'b 5)))
  (test-same-items "through cycles of tables"
    '((a 2) (b 1) (c 0) (d 2)) (run* (to d) (way 'c to d)))
  (test-same-items "also into another table"
    '((a 0) (b 2) (c 1) (d 3)) (run* (to d) (listed to d)))
  (test-equal "and into a maximum" '(3) (run* (d) (farthest d)))
  (test-equal "and into the same relation, where no cycle prevents it"
    '(-1 1 1 -1 1 1 -1) (append-map (lambda (n) (run* (v) (value n v))) (iota 7)))
  (test-raises "the best of unknowns" ("vague" "not known")
    (let () (define-tabled (vague x) #:min x succeed) (run* (x) (vague x))))
  (test-raises "#:min of something else" ("parameters")
    (eval '(tabled (x) #:min y succeed) (current-module)))

  (test-equal "a left-recursive parser shares its input"
    #t
    (let ((input (make-list (scaled 20000 40) 'x)))
      (define-tabled (items in out) (conde ((fresh (rest) (items in rest) (item rest out))) ((== in out))))
      (define-tabled (item in out) (== in (cons 'x out)))
      (call-with-limits (lambda () (pair? (run* () (items input '())))) #:steps 2000000)))
  (let ((n (scaled 9000 40)))
    (define-facts (step a b) (append-map (lambda (i) `((,i ,(modulo (+ i 1) n)) (,i ,(quotient i 2))))
                                         (iota n)))
    (define-tabled (reached b) (conde ((== b 0)) ((fresh (a) (reached a) (step a b)))))
    (define-tabled (distance b d) #:min d
      (conde ((== b 0) (== d 0)) ((fresh (a e) (distance a e) (step a b) (project (e) (== d (+ e 1)))))))
    (test-equal "a large table has each answer once" (iota n) (sort (run* (b) (reached b)) <))
    (test-equal "and all of them for failso"
      (list n) (run* (b) (membero b (list 0 (- n 1) n)) (failso (reached b))))
    (test-equal "and only the best ones" (iota n) (sort (run* (d) (fresh (b) (distance b d))) <)))
  (test-equal "negation over a long chain of tables"
    '((()) ())
    (let* ((n (scaled 20001 41))
           (wins (winners (map (lambda (i) (list i (+ i 1))) (iota n)))))
      (list (wins 0) (wins 1))))
  (test-raises "recursion through negation" ("wins" "failso") ((winners '((a b) (b c) (c a))) 'a))
  (test-raises "or an aggregate" ("census" "findallo")
    (let () (define-tabled (census all) (fresh (x) (findallo x (census x) all)))
         (run* (q) (census q))))
  (test-raises "or a test that nothing can settle" ("liar" "conda")
    (let () (define-tabled (liar) (conda ((liar) fail) (succeed))) (run* () (liar))))
  (test-equal "a test that another clause settles"
    '(1 2)
    (let () (define-tabled (p x) (conde ((fresh (y) (onceo (p y))) (== x 2)) ((== x 1))))
         (run* (x) (p x)))))
