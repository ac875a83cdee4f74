;;; Living inside Scheme: scope, goals as values, nested queries, escapes and threads.
(use-modules (chrkanren) ((chrkanren minikanren) #:select (defrel))
             (ice-9 control) (ice-9 threads) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support rules))

(define-syntax-rule (all-values (q) goal ...)
  (map caar (run* (q) goal ...)))

(define-relation (elemento x l)
  (fresh (h t) (== l (cons h t)) (conde ((== x h)) ((elemento x t)))))

(define-constraint (call thunk))
(define-constraint (mark x))
(define-constraint (unique key value))
(define-rules
  (forall (thunk) (forget (call thunk)) (ground (lambda (thunk) (thunk)) thunk))
  (forall (key x y) (unique key x) (forget (unique key y)) => (== x y)))

(define-syntax-rule (swappedo pair out)
  (fresh (x y) (== pair (cons x y)) (== out (cons y x))))

(define (in-new-module . forms)
  (call-with-program (module-using '(chrkanren)) (drop-right forms 1)
    (lambda (evaluate) (evaluate (last forms)))))

(define (work n)
  (length (run* (x y) (unique n x) (elemento y (iota n)) (=/= y 0) (unique n y))))

(define (counter)
  (let ((count 0)) (lambda () (set! count (+ count 1)) count)))
(define-relation (sameo a b) (== a b))
(define (eithero x) (conde ((== x 'a)) ((== x 'b))))

(test-topic "host"
  (test-equal "a term is evaluated once for each entry of its form"
    '(((a 1 (2) 3)) ((b 1 (2) 3)))
    (let ((next! (counter)))
      (run* (x i j k)
        (eithero x) (== i (next!)) (sameo j (list (next!))) (let ((n (next!))) (== k n)))))
  (test-equal "and so again at the next entry"
    '(((a 1)) ((b 2)))
    (let ((next! (counter))) (run* (x i) (eithero x) (fresh () (== i (next!))))))
  (test-equal "but not before its goal is reached" '() (run* (q) (== 0 1) (== q (car '()))))
  (test-equal "nor from one answer's bindings for another"
    '(((a (a))) ((b (b))))
    (run* (x y) (eithero x) (let ((items (list x))) (== y (identity items)))))
  (let ((ring (list 1 2)) (row (vector 3 4)))
    (set-cdr! (cdr ring) ring)
    (vector-set! row 1 row)
    (test-equal "a value that is only looked into is no term, so it may be circular"
      '((1 3)) (all-values (q) (== q (list (car ring) (vector-ref row 0)))))
    (test-equal "also in a relation's test"
      '(2) (letrec ((pick (lambda (q) (fresh () (if (pair? ring) (== q (cadr ring)) fail)))))
             (all-values (q) (pick q)))))
  (test-equal "a macro's variables do not capture the user's"
    '((2 . 1)) (all-values (x) (fresh (y) (== y '(1 . 2)) (swappedo y x))))
  (test-equal "a local cons is the user's own"
    '(3) (let ((cons +)) (all-values (q) (== q (cons 1 2)))))
  (test-equal "so is a local conde"
    '(1) (let ((conde (lambda (goal) goal))) (all-values (q) (conde (== q 1)))))
  (test-equal "and a local succeed" '() (let ((succeed fail)) (all-values (q) succeed)))
  (test-equal "a name bound inside a goal shadows a logic variable"
    '((1 (2))) (all-values (q) (fresh (x) (== x 1) (== q (list x (map (lambda (x) x) '(2)))))))
  (test-equal "a logic variable may have the name of a keyword"
    '((1 2)) (all-values (q) (fresh (quote if) (== quote 1) (== if 2) (== q (list quote if)))))
  (test-equal "an argument may have the name of a goal form"
    '(1) (let () (define-relation (r fresh x) (fresh x 1)) (all-values (q) (r == q))))
  (test-equal "a quoted name is not a variable" '((q)) (all-values (q) (== q '(q))))
  (test-equal "a macro may bring in a variable that its use does not mention"
    '((1))
    (all-values (q) (fresh (x)
                      (let-syntax ((boxed (syntax-rules () ((_) (map identity (list x))))))
                        (conj (== x 1) (== q (boxed)))))))
  (test-equal "the module works under a prefix"
    '(((1)))
    (eval '(k:run* (q) (k:fresh (x) (k:conde ((k:== x 1) (k:== q x)) (k:fail))))
          (module-using '((chrkanren) #:prefix k:))))
  (test-equal "importing prints nothing and overrides nothing"
    "" (call-with-output-string
        (lambda (port)
          (parameterize ((current-output-port port) (current-warning-port port))
            (eval '(list negate == var?)
                  (module-using '(chrkanren) '(chrkanren rules)))))))

  (test-equal "a goal can be kept and used in many queries"
    '(2 4) (let ((twice (disj succeed succeed)))
             (list (length (run* () twice)) (length (run* () twice twice)))))
  (test-equal "a goal with fresh variables makes new ones at each use"
    '((() (mark _.0) (mark _.1))) (let ((goal (fresh (x) (mark x)))) (run* () goal goal)))
  (test-equal "built-in goals are procedures"
    '((1 2))
    (all-values (q) (fresh (x y) (== q (list x y)) (apply conj (map == (list x y) '(1 2))))))
  (test-equal "a goal can travel inside a term"
    '(1) (all-values (q) (fresh (g) (== g (list (== q 1))) (project (g) (car g)))))
  (test-equal "cond, case, let* and named let may stand for goals"
    '((2 1))
    (all-values (q) (let loop ((n 2) (l q))
                      (cond ((zero? n) (== l '()))
                            (else (fresh (t)
                                    (let* ((m (- n 1)) (rest (loop m t)))
                                      (case n ((1 2) (conj (== l (cons n t)) rest))))))))))
  (test-equal "a suspended goal is evaluated once for each branch that reaches it"
    2 (let ((count 0))
        (run* () (disj succeed fail succeed) (fresh () (begin (set! count (+ count 1)) succeed)))
        count))
  (test-equal "a goal sees an assignment made before it runs"
    '(new) (let* ((value 'old) (is (lambda (x) (fresh () (== x value)))))
             (all-values (q) (let ((goal (is q))) (set! value 'new) goal))))
  (test-equal "a parameter of a relation may be assigned"
    '(5) (let ()
           (define-relation (r x q) (begin (set! x 5) succeed) (fresh () (== q x)))
           (all-values (q) (r 1 q))))
  (test-equal "of several values, a term is the first" '(3) (all-values (q) (== q (floor/ 7 2))))
  (test-equal "closures of one source site keep their own values"
    '(0 1 2) (all-values (q) (apply disj (map (lambda (n) (fresh () (== q n))) (iota 3)))))
  (test-equal "local relations close over their scope"
    '((a) (b))
    (map (lambda (value) (defrel (iso x) (== x value)) (all-values (q) (iso q))) '(a b)))
  (test-equal "a relation may be replaced by a procedure, and the next query sees it"
    '(((new)))
    (in-new-module '(define-relation (inner x) (== x 'old))
                   '(define-relation (outer x) (inner x))
                   '(run* (q) (outer q))
                   '(define (inner x) (== x 'new))
                   '(run* (q) (outer q))))
  (test-equal "a module may define its own list"
    '(((#(1 2))))
    (in-new-module '(define list vector) '(run* (q) (== q (list 1 2)))))
  (test-equal "constraints of one name from different definitions are different"
    '((() (call 1))) (in-new-module '(define-constraint (call x)) '(run* () (call 1))))
  (test-equal "a query keeps the rules that it started with"
    '((() (mark 1)))
    (with-rules ()
      (run* () (call (lambda () (define-rules (forall (x) (forget (mark x)))) #t)) (mark 1))))

  (test-equal "a query can supply a term of another"
    '((1 2)) (all-values (q) (== q (all-values (x) (elemento x '(1 2))))))
  (test-equal "an inner query has a store of its own"
    '(((2) (unique k 1)))
    (run* (q) (unique 'k 1) (fresh () (== q (caaar (run* (x) (unique 'k 2) (unique 'k x)))))))
  (test-equal "it may bind the outer query's variables, for itself alone"
    '((_.0 (1 2)))
    (all-values (q) (fresh (x inner)
                      (project (x) (== inner (all-values (y) (elemento x '(1 2)) (== y x))))
                      (== q (list x inner)))))
  (test-equal "it never takes an outer variable for one of its own"
    '((_.0 _.1 _.2 1))
    (all-values (q) (fresh (x y z)
                      (let ((outer (list x y z)))
                        (fresh ()
                          (== q (car (all-values (a)
                                       (fresh (b c d)
                                         (== (list b c d) '(1 1 1))
                                         (== a `(,@outer ,b)))))))))))
  (test-equal "nor leaves constraints on one"
    '(((1))) (run* (x) (call (lambda () (run* () (symbolo x) (=/= x 1) (mark x)))) (== x 1)))
  (test-equal "a variable that outlives its query is unknown to the next"
    '(((_.0 1) (mark _.0)))
    (let ((escaped #f))
      (run* (x) (begin (set! escaped x) succeed))
      (run* (a b) (== b 1) (== a escaped) (mark escaped))))
  (test-equal "queries nest deeply"
    50 (let nest ((n 50)) (if (zero? n) 0 (car (all-values (q) (== q (+ 1 (nest (- n 1)))))))))

  (test-equal "an exception in a goal reaches the caller as it is"
    'mine (with-exception-handler identity
            (lambda () (run* (q) (elemento q '(1 2)) (fresh () (raise-exception 'mine))))
            #:unwind? #t))
  (test-equal "a handler may resume a guard"
    '((())) (with-exception-handler (const #t)
              (lambda () (run* () (call (lambda () (raise-exception 'ask #:continuable? #t)))))))
  (test-equal "a guard may escape" 'out (let/ec leave (run* () (call (lambda () (leave 'out))))))
  (test-equal "an escape from an inner query leaves the outer one running"
    '(1 2)
    (all-values (q) (elemento q '(1 2))
                (call (lambda ()
                        (let/ec leave (run* (x) (mark x) (call (lambda () (leave #t)))) #f)))))
  (test-equal "guards see the caller's parameters"
    '((())) (let ((p (make-parameter #f))) (parameterize ((p #t)) (run* () (call p)))))
  (test-equal "an interrupt stops an endless query"
    'interrupted
    (let/ec leave
      (define-relation (nevero) (nevero))
      (let ((main (current-thread)))
        (call-with-new-thread
         (lambda () (usleep 20000) (system-async-mark (lambda () (leave 'interrupted)) main))))
      (run* () (nevero))))
  (test-raises "a continuation cannot return into a query twice" ("continuation")
    (let ((again #f))
      (run* (q) (== q (call/cc (lambda (k) (set! again k) 1))))
      (again 2)))
  (test-equal "the next query works" 4 (work 5))

  (let ((sizes (iota 4 (scaled 3000 30))))
    (test-equal "threads share relations and rules, and nothing else"
      (map 1- sizes)
      (map join-thread (map (lambda (n) (call-with-new-thread (lambda () (work n)))) sizes)))))
