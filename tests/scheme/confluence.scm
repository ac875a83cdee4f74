;;; `check-confluence': its proofs, its witnesses, and what it admits that it does not know.
(use-modules (chrkanren) (chrkanren debug) (chrkanren rules) (support harness)
             (ice-9 regex) (srfi srfi-1) (srfi srfi-9) (srfi srfi-64))

(define-constraint (p x))
(define-constraint (q x))
(define-constraint (r x y))
(define-constraint (s x y z))
(define-constraint (hidden x) #f)

(define-record-type <point> (point x y) point? (x point-x) (y point-y))
(register-term-type! <point>)

(define-relation (membero x items)
  (fresh (first rest)
    (== items (cons first rest))
    (conde [(== x first)] [(membero x rest)])))

(define (prime? n) (and (> n 1) (not (any (lambda (k) (zero? (modulo n k))) (iota (- n 2) 2)))))
(define (rare? x) (equal? x "a value that is in no rule"))
(define (spin x) (spin x))
(define (plunge x) (not (plunge x)))

(define (checked . arguments)
  "The verdict and the report."
  (let* ((port (open-output-string))
         (verdict (apply check-confluence (append arguments (list #:port port)))))
    (cons verdict (get-output-string port))))

(define (test-verdict name verdict words rules)
  (let ((result (checked rules)))
    (test-equal name verdict
      (if (every (lambda (word) (string-contains (cdr result) word)) words) (car result) result))))

(define-syntax-rule (test-confluent name rule ...)
  (test-verdict name 'confluent '() (list rule ...)))
(define-syntax-rule (test-conflict name (word ...) rule ...)
  (test-verdict name 'conflict '(word ...) (list rule ...)))
(define-syntax-rule (test-unknown name (word ...) rule ...)
  (test-verdict name 'unknown '(word ...) (list rule ...)))

(define order
  (list (forall reflexive (a) (forget (r a a)))
        (forall numbers (a b) (forget (r a b)) (ground > a b) => fail)
        (forall antisymmetric (a b) (forget (r a b) (r b a)) => (== a b))
        (forall transitive (a b c) (r a b) (r b c) => (r a c))))

(define (keeps-its-promise? report)
  "Whether the first query of REPORT gives what REPORT says that it does now."
  (let ((query (call-with-input-string (match:suffix (string-match "with [^\n]*\n" report)) read)))
    (string-contains report
                     (format #f "(the result now):~%  ;;   ~s" (eval query (current-module))))))

;; Long searches and the loading of libraries are left out while collections are being forced.
(define stressed? (scaled #f #t))

(test-topic "confluence"
  (test-confluent "no rules")
  (test-conflict "a coin" ("heads at " "tails at " "confluence.scm:" "(run* (x) (p x))" "(((1)))")
    (forall heads (x) (forget (p x)) => (== x 0))
    (forall tails (x) (forget (p x)) => (== x 1)))
  (test-confluent "an and-gate"
    (forall (y z) (forget (s 0 y z)) => (== z 0)) (forall (x z) (forget (s x 0 z)) => (== z 0))
    (forall (y z) (forget (s 1 y z)) => (== z y)) (forall (x z) (forget (s x 1 z)) => (== z x)))
  (test-confluent "sides that meet only after more firings"
    (forall (x) (forget (p x)) => (q x))
    (forall (x) (forget (p x)) => (r x x))
    (forall (x) (forget (r x x)) => (q x)))
  (test-conflict "a rule against itself" ("with itself")
    (forall (x y) (forget (p x) (q y)) => (q x)))
  (test-confluent "a functional dependency" (forall (x y z) (r x y) (forget (r x z)) => (== y z)))
  (test-conflict "a pair that the engine's order never lets fire" ("In the present order")
    (forall (x) (forget (p x)) => (r x 1))
    (forall (x) (forget (q x)) => (r x 2))
    (forall (x) (forget (p x) (q x)) => (r x 3))
    (forall (x) (forget (q x) (p x)) => (r x 4)))
  (test-confluent "new variables are compared up to their names"
    (forall (x a b) (forget (p x)) => (r x a) (r a b))
    (forall (x) (forget (p x)) => (fresh (b a) (r a b) (r x a))))
  (test-conflict "but not up to sharing" ()
    (forall (x a) (forget (p x)) => (r a a))
    (forall (x a b) (forget (p x)) => (r a b)))
  (test-conflict "hidden constraints count" ("(hidden _.0)")
    (forall (x) (forget (p x)) => (hidden x))
    (forall (x) (forget (p x))))

  ;; Propagation
  (test-conflict "propagation against removal" ()
    (forall (x) (p x) => (q x))
    (forall (x) (forget (p x))))
  (test-confluent "propagations commute"
    (forall (x) (p x) => (q x))
    (forall (x) (p x) (q x) => (r x x)))
  (test-conflict "a duplicate may propagate before it is dropped" ("number of copies")
    (forall (x) (p x) (forget (p x)))
    (forall (x) (p x) => (q x)))
  (test-confluent "unless what it posts is dropped too"
    (forall (x) (p x) (forget (p x)))
    (forall (x) (q x) (forget (q x)))
    (forall (x) (p x) => (q x)))
  (test-verdict "an order without a rule for duplicates" 'conflict '("number of copies") order)
  (test-verdict "and with one" 'confluent '()
                (cons (forall (a b) (r a b) (forget (r a b))) order))

  ;; Branches and relations
  (test-confluent "branches are compared as sets"
    (forall (x) (forget (p x)) => (conde [(== x 1)] [(== x 2)] [(== x 1)]))
    (forall (x) (forget (p x)) => (disj (fresh (y) (== y 2) (== x y)) (== x 1) fail)))
  (test-conflict "a branch too few" ("(((1)) ((2)))")
    (forall (x) (forget (p x)) => (disj (== x 1) (== x 2)))
    (forall (x) (forget (p x)) => (== x 1)))
  (test-confluent "a relation is unfolded"
    (forall (x) (forget (p x)) => (membero x '(1 2)))
    (forall (x) (forget (p x)) => (disj (== x 2) (== x 1))))
  (test-confluent "but need not end"
    (forall (x y) (forget (r x y)) => (membero x y))
    (forall (x) (forget (r 1 x)) => (membero 1 x)))

  ;; Built-in constraints
  (test-confluent "built-in constraints are compared by meaning"
    (forall (x y) (forget (r x y)) => (=/= (list x y) (list 1 x)) (symbolo y))
    (forall (x y) (forget (r x y)) => (symbolo y) (=/= y 2)))
  (test-conflict "absento is more than =/=" ("(absento _.0 _.1)")
    (forall (x y) (forget (r x y)) => (=/= x y))
    (forall (x y) (forget (r x y)) => (absento x y)))
  (test-confluent "types exclude one another"
    (forall (x) (forget (p x)) (entailed (numbero x)) => (q x))
    (forall (x) (forget (p x)) (ground symbol? x)))
  (test-conflict "a witness has what its guards need" ("(=/= x y) (symbolo x) (r x y)")
    (forall (x y) (forget (r x y)) (entailed (=/= x y)) => (q x))
    (forall (x y) (forget (r x y)) (entailed (symbolo x))))
  (test-conflict "rules on ==" ("(== ((record-constructor <point>) a b)")
    (forall (a b c d) (forget (== (point a b) (point c d))) => (== a c))
    (forall (a b c d) (forget (== (point a b) (point c d))) => (== b d)))

  ;; Guards
  (test-confluent "comparisons that exclude one another"
    (forall (x y z) (forget (s x y z)) (ground < x y) => (== z y))
    (forall (x y z) (forget (s x y z)) (ground >= x y) => (== z x)))
  (test-conflict "0 and 0.0 are = and yet differ" ("(s 0 0.0 z)" "exact-integer?")
    (forall (x y z) (forget (s x y z)) (ground <= x y) => (== z y))
    (forall (x y z) (forget (s x y z)) (ground >= x y) => (== z x)))
  (test-confluent "exact integers that are = do not"
    (forall (x y) (p x) (forget (p y))
      (ground exact-integer? x) (ground exact-integer? y) (ground <= x y)))
  (test-confluent "parity"
    (forall (x) (forget (p x)) (ground odd? x) => fail)
    (forall (x) (forget (p x)) (ground (lambda (x) (or (zero? x) (even? x))) x)))
  (test-confluent "no integer is between 0 and 1"
    (forall (x) (forget (p x)) (ground exact-integer? x) (ground > x 0) => fail)
    (forall (x) (forget (p x)) (ground < x 1)))
  (test-conflict "but a fraction is" ("(p 1/2)")
    (forall (x) (forget (p x)) (ground > x 0) => fail)
    (forall (x) (forget (p x)) (ground < x 1)))
  (test-conflict "a narrow overlap" ("(p 1000)")
    (forall (x) (forget (p x)) (ground >= x 1000) => fail)
    (forall (x) (forget (p x)) (ground <= x 1000)))
  (test-confluent "sums of exact integers"
    (forall (x y) (forget (p x) (p y)) (ground exact-integer? x) (ground exact-integer? y)
      => (p (+ x y))))
  (test-conflict "differences" ()
    (forall (x y) (forget (p x) (p y)) (ground number? x) (ground number? y) => (p (- x y))))
  (test-confluent "a test in a body"
    (forall (x y) (forget (r x y)) (ground number? x) (ground number? y)
      => (if (< x y) succeed fail))
    (forall (x) (forget (r x x)) => fail))
  (test-conflict "a branch that would raise an error does not hide the others" ()
    (forall (x) (forget (p x)) (ground symbol? x) => (conde [(numbero x) (q (+ x 1))] [(q x)]))
    (forall (x) (forget (p x))))
  (test-conflict "an opaque guard is tried on small values" ("(p 11)")
    (forall (x) (forget (p x)) (ground prime? x) => fail)
    (forall (x) (forget (p x)) (ground > x 7)))
  (unless stressed?
    (test-unknown "and proves nothing" ("(rare? x) is opaque")
      (forall (x) (forget (p x)) (ground rare? x) => fail)
      (forall (x) (forget (p x)))))
  (test-confluent "except, on atoms, that it is not both true and false"
    (forall (x) (forget (p x)) (ground number? x) (ground prime? x) => fail)
    (forall (x) (forget (p x)) (ground number? x) (ground (lambda (x) (not (prime? x))) x)))

  ;; Rules that depend on what is bound so far
  (test-conflict "a test for a variable" ("order of goals" "(== x 0) (p x)" "(p x) (== x 0)")
    (forall (x) (forget (p x)) (scheme var? x) => (q x)))
  (test-conflict "the same inside a term" ("order of goals")
    (forall (x) (forget (p x)) (ground pair? x) (ground (lambda (x) (not (number? (car x)))) x)))
  (test-conflict "the same in a body" ("order of goals")
    (forall (x) (forget (p x)) => (if (symbol? x) succeed fail)))
  (test-conflict "a type as a head" ("order of goals") (forall (x) (forget (p x)) (numbero x)))
  (test-confluent "unless another rule does the same for values"
    (forall (x) (forget (p x)) (numbero x) => (q x))
    (forall (x) (forget (p x)) (ground number? x) => (q x)))
  (test-conflict "and not something else" ("order of goals")
    (forall (x) (forget (p x)) (numbero x) => (q x))
    (forall (x) (forget (p x)) (ground number? x)))

  ;; No verdict
  (unless stressed?
    (test-unknown "rules that never end" ("limit of steps")
      (forall (x) (forget (p x)) (ground number? x) => (p (+ x 1)))
      (forall (x) (forget (p x)) (ground number? x) => (p (- x 1))))
    (test-unknown "a guard that never returns" ("limit of time")
      (forall () (forget (p 0)) (ground spin 0) => fail)
      (forall () (forget (p 0))))
    (test-unknown "or fills the stack" ("limit of time")
      (forall (x) (forget (p x)) (ground plunge x) => fail)
      (forall (x) (forget (p x))))
    (test-unknown "new names are no conflict" ("(gensym)")
      (forall (x) (forget (p x)) => (== x (gensym)))
      (forall (x) (forget (p x)) => (== x (gensym))))
    (test-unknown "a rule that tidies an answer" ("answer is made")
      (forall (x values) (reifying values) (forget (p x)))))

  ;; Use
  (test-assert "the query can be pasted, even if a variable is named like a constraint"
    (call-with-rule-scope
     (lambda ()
       (define-rules
         (forall (x y) (forget (r x y)) (q x) => (== y 1))
         (forall (q y) (forget (r (point q (cons 'k y)) y))))
       (keeps-its-promise? (cdr (checked))))))
  (test-equal "bodies print nothing, and the rules in force stay as they were" '("" ())
    (list (with-output-to-string
            (lambda ()
              (checked (list (forall (x) (forget (p x)) => (begin (display "fired") fail))
                             (forall (x) (forget (p x)))))))
          (defined-rules)))
  (let ((rules (list (forall small (x) (forget (p x)) (ground < x 10) => (q 1))
                     (forall large (x) (forget (p x)) (ground > x 5) => (q 2))
                     (forall other (x) (forget (p x)) => (q 3)))))
    (test-equal "conflicts that are intended, by rule or by pair" '(conflict intended intended)
      (map (lambda (intended) (car (checked rules #:intended intended)))
           `((other) (other (large small)) (,(car rules) large))))
    (test-raises "an intended rule that is not there" ("#:intended" "tiny")
      (checked rules #:intended '(tiny))))
  (test-raises "something other than rules" ("list of rules" "(1 2)") (check-confluence '(1 2)))
  (test-raises "something other than a port" ("#:port" "5") (check-confluence #:port 5))

  (unless stressed?
    (let ((infd (module-ref (resolve-interface '(chrkanren fd)) 'infd)))
      (test-equal "the rules of a library are not checked unless they are given"
        'confluent (car (checked)))
      (test-unknown "but they run, and so leave no proof" ()
        (forall (x) (forget (p x)) => (infd x '(1 2)) (infd x '(2 3)))
        (forall (x) (forget (p x)) => (== x 2))))))
