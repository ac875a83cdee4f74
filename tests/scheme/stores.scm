;;; Stores as values.
(use-modules (chrkanren minikanren) (chrkanren fd) (chrkanren nominal) (chrkanren rules)
             (chrkanren search) (chrkanren sets) (chrkanren stores)
             (ice-9 threads) (srfi srfi-1) (srfi srfi-64) (support harness))

(define-constraint (stock item n))
(define-constraint (sell item n))
(define-constraint (low item))
(define-constraint (option name value) #f)
(define-constraint (shown value))
(define-constraint (edge a b))
(define-constraint (path a b))
(define-constraint (later goal))
(define-rules
  (forall (item n m) (forget (sell item m) (stock item n))
    => (if (<= m n) (stock item (- n m)) fail))
  (forall (item n) (stock item n) (ground < n 3) => (low item))
  (forall (a b c) (edge a b) (edge b c) => (path a c)))

(define-constraint (order who n))
(define-constraint (credit who))
(define-constraint (checkout who))
(define-rules
  (forall (who total n) (credit who) (sum-of total n (order who n)) => (shown total))
  (forall (who) (forget (checkout who)) (none-of (order who _)) => (shown 'done)))

(define (stock-of store item) (run* (n) (within store) (storedo (stock item n))))
(define (choose store name value) (tell store (storedo (option name value))))
(define (named name store) (filter (lambda (entry) (eq? (car entry) name)) (store->list store)))

(define opening (tell empty-store (stock 'nut 10) (stock 'bolt 1)))
(define sold (tell opening (sell 'nut 8)))

(define car-model
  (tell empty-store
        (fresh (doors seats paint)
          (option 'doors doors) (option 'seats seats) (option 'paint paint)
          (option 'extras (set 'radio paint))
          (infd doors seats (range 2 5)) (<fd doors seats) (symbolo paint) (=/= paint 'pink))))
(define (behaviour store)
  (list (assq 'seats (map cdr (named 'option (choose store 'doors 4))))
        (choose store 'doors 5) (choose store 'paint 'pink) (choose store 'paint 7)
        (store? (choose store 'extras (set 'red 'radio)))
        (sort (run* (n) (within store) (storedo (option 'seats n))
                (storedo (option 'paint 'red)))
              <)))
(define car-behaviour '((seats 5) #f #f #f #t (3 4 5)))

(defrel (churno n)
  (if (zero? n) succeed (conj (low 'churn) (forgeto (low 'churn)) (churno (- n 1)))))
(define (worn store)
  "The same store, after enough changes that it is rebuilt."
  (tell (tell store (churno 5000))))

(define (shelves n) (tell empty-store (apply conj (map (lambda (i) (stock i 1000)) (iota n)))))
(define (bytes-for thunk)
  (let ((before (assq-ref (gc-stats) 'heap-total-allocated)))
    (thunk)
    (- (assq-ref (gc-stats) 'heap-total-allocated) before)))

(test-topic "stores"
  (test-equal "oldest first" '((stock bolt 1) (low bolt) (stock nut 2) (low nut))
    (store->list sold))
  (test-equal "the old store is as it was"
    '((stock nut 10) (stock bolt 1) (low bolt)) (store->list opening))
  (test-equal "what changed" '(((stock nut 2) (low nut)) ((stock nut 10)))
    (list (store-added sold) (store-removed sold)))
  (test-equal "the change is net" '(() ())
    (let ((same (tell opening (sell 'nut 0)))) (list (store-added same) (store-removed same))))
  (test-equal "the empty store" '(#t #f () () ())
    (list (store? (tell empty-store)) (store? '()) (store->list empty-store)
          (store-added empty-store) (store-removed (tell empty-store))))
  (test-equal "failure" #f (tell sold (sell 'nut 3)))
  (test-equal "an exception loses nothing" 4
    (begin (false-if-exception (tell sold (sell 'bolt 1) (sell 'nut 'many)))
           (length (store->list sold))))
  (test-equal "a listing is safe to change" '((low (1 2)))
    (let ((store (tell empty-store (low (list 1 2)))))
      (set-car! (cadar (store->list store)) 'changed)
      (store->list store)))

  (test-equal "an answer shows what the query added" '((_.0 (stock nut 9)))
    (run* (q) (within opening) (sell 'nut 1)))
  (test-equal "and what is linked with it" '((_.0 (edge _.0 _.1) (shown _.1)))
    (let ((store (tell opening (fresh (a b c) (option 'a a) (edge a b) (shown b) (shown c)))))
      (run* (q) (within store) (storedo (option 'a q)))))
  (test-equal "each branch has its own store" '(10 2)
    (run* (n) (conde ((within opening)) ((within sold))) (storedo (stock 'nut n))))
  (test-equal "depth first too" '(10 2)
    (run* (n) (depth-first (conde ((within opening)) ((within sold))) (storedo (stock 'nut n)))))
  (test-equal "a store for each answer" '((9) (8))
    (map (lambda (store) (stock-of store 'nut))
         (tell* opening (disj (sell 'nut 1) (sell 'nut 11) (sell 'nut 2)))))
  (test-equal "later answers leave the earlier ones alone" '(((low _.0)) ((low 1)) ((low 2)))
    (map store->list
         (tell* empty-store (fresh (x) (low x) (disj-in-order succeed (== x 1) (== x 2))))))
  (test-equal "a depth-first search leaves a store's variables alone" '(((low 1)) ((low _.0)))
    (let ((open (tell empty-store (fresh (x) (low x)))))
      (map store->list
           (list (tell open (depth-first (fresh (x) (disj (== x 1) (== x 2)) (storedo (low x)))))
                 open))))

  (test-equal "forgeto" '((stock bolt 1) (low bolt))
    (store->list (tell opening (fresh (n) (forgeto (stock 'nut n))))))
  (test-equal "forgeto of what is not there" #f (tell opening (forgeto (stock 'nut 4))))
  (test-equal "forgeto in a query" '((1 (low 2)) (2 (low 1)))
    (run* (q) (low 1) (low 2) (forgeto (low q))))

  (test-equal "two stores meet" '(6)
    (stock-of (tell opening (within (tell empty-store (sell 'nut 4)))) 'nut))
  (test-equal "a query's constraints meet a store" '((_.0 (stock nut 9)))
    (run* (q) (sell 'nut 1) (within opening)))
  (test-equal "rules fire between two stores, and not within each" '((path 1 3) (path 2 4))
    (named 'path (tell empty-store (edge 3 4) (within (tell empty-store (edge 1 2) (edge 2 3))))))

  (test-equal "variables keep what is known" car-behaviour (behaviour car-model))
  (test-equal "in a copy" car-behaviour (behaviour (tell empty-store (within car-model))))
  (test-equal "and after many changes" car-behaviour (behaviour (worn car-model)))
  (test-equal "names stay apart" '(#f #t)
    (let ((store (worn (tell empty-store (fresh-nom (a b) (option 'a a) (option 'b b))))))
      (map (lambda (other)
             (store? (tell store (fresh (x) (storedo (option 'a x)) (storedo (option other x))))))
           '(b a))))
  (let ((open (tell empty-store (fresh (x y) (option 'x x) (edge x y) (edge y 3)))))
    (test-equal "history is kept" '(((path 1 3)) ((path 1 3)))
      (map (lambda (store) (named 'path (choose store 'x 1))) (list open (worn open)))))
  (test-equal "a goal in a store keeps its variables" '((shown 1))
    (let ((store (tell empty-store (fresh (x) (shown x) (later (== x 1))))))
      (named 'shown
             (tell (worn store) (fresh (goal) (forgeto (later goal)) (project (goal) goal))))))

  (test-equal "later rules leave a store at rest, until a partner comes" '(() ((shown (bolt 5))))
    (call-with-rule-scope
     (lambda ()
       (define-rules
         (forall (item) (low item) => (shown item))
         (forall (item n) (low item) (option item n) => (shown (list item n))))
       (list (store-added (tell opening)) (named 'shown (tell opening (option 'bolt 5)))))))

  (let ((orders (tell empty-store (order 'al 1) (credit 'al) (checkout 'al))))
    (test-equal "the agenda goes on"
      (make-list 3 '(((order al 2) (shown 3)) ((shown 0) (shown done))))
      (map (lambda (store)
             (map store-added
                  (list (tell store (order 'al 2)) (tell store (forgeto (order 'al 1))))))
           (list orders (worn orders) (tell empty-store (within orders))))))

  (test-equal "threads share a store" (make-list 4 (list car-behaviour (iota 40 999 -1)))
    (let ((store (tell (shelves 40) (within car-model))))
      (map join-thread
           (map (lambda (_)
                  (call-with-new-thread
                   (lambda ()
                     (list (behaviour store)
                           (append-map (lambda (i) (stock-of (tell store (sell i (+ i 1))) i))
                                       (iota 40))))))
                (iota 4)))))

  (let ((cost (lambda (n)
                (let* ((store (tell (shelves n)))
                       (event (lambda (i store)
                                (stock-of store i)
                                (tell store (sell i 1))))
                       (warm (fold event store (iota 3))))
                  (bytes-for (lambda () (fold event warm (iota (scaled 100 20)))))))))
    (test-assert "an event costs what it touches" (< (cost (scaled 6400 400)) (* 2 (cost 100)))))

  (test-raises "tell needs a store" ("tell" "store" "7") (tell 7 succeed))
  (test-raises "and goals" ("goal" "7") (tell opening 7))
  (test-raises "within needs a store" ("within" "7") (run* (q) (within 7)))
  (test-raises "forgeto needs a constraint" ("forgeto") (run* (q) (forgeto (== q 1))))
  (test-raises "a query's variable stays out of a store" ("another query")
    (run* (q) (project (q) (begin (tell opening (low q)) succeed)))))
