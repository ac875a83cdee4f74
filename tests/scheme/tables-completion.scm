;;; When a table is complete, when a query is refused, and that tables can be stopped and viewed.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren nominal) (chrkanren search)
             (chrkanren tables)
             (srfi srfi-1) (srfi srfi-64) (support harness))

(define-syntax-rule (within steps query) (call-with-limits (lambda () query) #:steps steps))

(defrel (spin n) (fresh () (if (zero? n) succeed (spin (- n 1)))))
(defrel (forever) (fresh () (forever)))

(define (verdicts query)
  "Return the distinct outcomes of (QUERY delay), for a short delay and some long ones."
  (delete-duplicates
   (map (lambda (delay)
          (catch 'misc-error (lambda () (sort (within 20000000 (query delay)) <)) (const 'refused)))
        (list 0 100 (scaled 20000 300)))))

(define (winner? moves start)
  (define-facts (move from to) moves)
  (define-tabled (wins x) (fresh (y) (move x y) (failso (wins y))))
  (pair? (within 20000000 (run* () (wins start)))))

(define-tabled (settled x) (conde ((== x 1)) ((settled `(s ,x)))))
(define-tabled (natural n) (conde ((== n 0)) ((fresh (m) (natural m) (project (m) (== n (+ m 1)))))))
(define-tabled (liar) (failso (liar)))

(define (answers-while-viewed search)
  (if (search-done? search)
      0
      (begin (object->string (search-stream search))
             (let ((answer (search-step! search)))
               (+ (if answer 1 0) (answers-while-viewed search))))))

(test-topic "the completion of tables"
  (test-group "a call without variables"
    (test-equal "is complete at its first answer" '(()) (within 10000 (run* () (settled 1))))
    (test-equal "though it has names"
      '(())
      (letrec ((p (tabled (t) (conde (succeed) ((p (list t)))))))
        (within 10000 (run* () (fresh-nom (a) (p (tie a a)))))))
    (test-equal "and does not hold up the rest of its cycle"
      '((1 2))
      (verdicts (lambda (delay)
                  (define-tabled (p) (conde ((spin delay)) ((q 3)) ((natural -1) (forever)) ((forever))))
                  (define-tabled (q x) (conde ((== x 1)) ((p) (== x 2))))
                  (run* (x) (q x)))))
    (test-equal "but not at one that has constraints"
      2
      (let ()
        (define-constraint (unchecked))
        (define-tabled (p) (conde ((unchecked)) ((spin 1000))))
        (length (run* () (p))))))

  (test-group "a slow branch changes no verdict"
    (test-equal "on onceo"
      '((1 2))
      (verdicts (lambda (delay)
                  (define-tabled (p x) (conde ((onceo (p 1)) (== x 2)) ((spin delay) (== x 1))))
                  (run* (x) (p x)))))
    (test-equal "on failso"
      '((1))
      (verdicts (lambda (delay)
                  (define-tabled (p x)
                    (conde ((fresh (y) (failso (p y)) (== x 2))) ((spin delay) (== x 1))))
                  (run* (x) (p x)))))
    (test-equal "inside the test itself"
      '((1))
      (verdicts (lambda (delay)
                  (define-tabled (p x) (onceo (conde ((p x)) ((p 2)) ((spin delay) (== x 1)))))
                  (run* (x) (p x)))))
    (test-equal "in depth-first"
      '((1))
      (verdicts (lambda (delay)
                  (define-tabled (p x) (conde ((depth-first (onceo (p x)))) ((spin delay) (== x 1))))
                  (run* (x) (p x)))))
    (test-equal "nor a refusal"
      '(refused)
      (verdicts (lambda (delay)
                  (define-tabled (p x) (conde ((failso (p 2)) (== x 2)) ((spin delay) (== x 1))))
                  (run* (x) (p x)))))
    (test-equal "a table that is no longer needed is not refused"
      '((1))
      (verdicts (lambda (delay)
                  (define-tabled (q x) (conde ((liar)) ((== x 1))))
                  (define-tabled (p x) (onceo (q x)) (spin delay))
                  (run* (x) (p x))))))

  (test-assert "a cycle through negation that another move settles"
    (winner? '((a b) (b a) (a end)) 'a))
  (test-raises "one with many branches that nothing settles" ("wins" "failso")
    (winner? (append-map (lambda (i) (map (lambda (j) (list i j)) (iota 40))) (iota 40)) 0))
  (test-raises "or many inside one aggregate" ("census" "findallo")
    (let ()
      (define-tabled (census n all)
        (fresh (m x) (findallo x (conj (membero m (iota 40)) (census m x)) all)))
      (within 20000000 (run* (all) (census 0 all)))))
  (test-raises "or beside an endless table that is no longer needed" ("liar" "failso")
    (let ()
      (define-tabled (p) (fresh (n) (onceo (natural n))) (liar))
      (within 1000000 (run* () (p)))))

  (test-equal "the search can be viewed while tables fill"
    '(1 5)
    (let ()
      (define-facts (edge a b) '((1 2) (2 3) (3 1) (3 4) (4 5)))
      (define-tabled (path a b) (conde ((edge a b)) ((fresh (c) (path a c) (edge c b)))))
      (define-tabled (nearest x) #:min x (conde ((path 1 x)) ((path 4 x))))
      (list (answers-while-viewed (start-search (q) (nearest q)))
            (answers-while-viewed (start-search (q) (path 1 q))))))
  (test-equal "rows that go straight into a table are steps"
    'steps
    (let ()
      (define-facts (row n) (make-list (scaled 20000 2000) '(0)))
      (define-tabled (p n) (row n))
      (with-exception-handler search-limit-error-limit
        (lambda () (within 1000 (run* (n) (p n))))
        #:unwind? #t))))
