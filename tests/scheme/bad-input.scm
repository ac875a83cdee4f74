;;; Mistakes raise an exception that names the cause, and the place where it is known.
(use-modules (srfi srfi-1) (srfi srfi-64) (support harness) (support programs))

(define prelude
  '((define-constraint (item x))
    (define-relation (pairo p) (fresh (h t) (== p (cons h t))))))

(define (source-text . lines)
  "Read the forms in LINES as if they were the file mistake.scm."
  (call-with-input-string (string-join lines "\n")
    (lambda (port)
      (set-port-filename! port "mistake.scm")
      (unfold eof-object? identity (lambda (_) (read-syntax port)) (read-syntax port)))))

(define (load-lines . lines)
  (call-with-program
      (module-using '(chrkanren) '(chrkanren rules)
                    '((chrkanren minikanren) #:select (matche conda condu)))
      prelude
    (lambda (evaluate) (last (map-in-order evaluate (apply source-text lines))))))

(define-syntax-rule (test-refused name (word ...) line ...)
  (test-raises name (word ...) (load-lines line ...)))

;; The form is inside a procedure that is never called.
(define-syntax-rule (test-refused-at-expansion name (word ...) line)
  (test-refused name ("mistake.scm:2:" word ...) "(lambda (q)" line ")"))

(test-topic "bad input"
  (test-refused-at-expansion "fresh needs a list of names" ("fresh" "x") "(fresh x succeed)")
  (test-refused-at-expansion "a number is not a name" ("fresh" "5") "(fresh (x 5) succeed)")
  (test-refused-at-expansion "a name is bound once" ("x") "(run* (x x) succeed)")
  (test-refused-at-expansion "a clause is a list" ("conde" "succeed") "(conde succeed)")
  (test-refused-at-expansion "run needs its count" ("run") "(run (q) (== q 1))")
  (test-refused-at-expansion "project needs names" ("project" "(car q)") "(project ((car q)) fail)")
  (test-refused-at-expansion "a relation has a list of parameters" ("define-relation" "r")
    "(define-relation r succeed) q")
  (test-refused-at-expansion "so has a constraint" ("define-constraint" "(c 1)")
    "(define-constraint (c 1)) q")
  (test-refused-at-expansion "a rule starts with forall" ("forall" "(item x)")
    "(define-rules ((item x) => fail))")
  (test-refused-at-expansion "a rule has a head" ("head") "(define-rules (forall (x) => fail))")
  (test-refused-at-expansion "a rule has one arrow" ("=>")
    "(define-rules (forall (x) (item x) => fail => fail))")
  (test-refused-at-expansion "a head is a form" ("head" "42")
    "(define-rules (forall (x) (item x) 42))")
  (test-refused-at-expansion "a guard has a predicate" ("(ground)")
    "(define-rules (forall (x) (item x) (ground)))")
  (test-refused-at-expansion "a guard cannot be forgotten" ("(ground number? x)")
    "(define-rules (forall (x) (item x) (forget (ground number? x))))")
  (test-refused-at-expansion "forget belongs in a rule" ("forget") "(run* () (forget (item 1)))")
  (test-refused-at-expansion "a mistake deep in a goal is placed at its own line" ("fresh")
    "(fresh (a) (conde ((fresh b succeed))))")
  (test-refused-at-expansion "a matche clause has a pattern for each argument" ("matche" "(1 2)")
    "(matche (q) ((1 2) succeed))")
  (for-each
   (lambda (keyword)
     (test-refused-at-expansion "a clause has parentheses of its own" (keyword "parentheses")
       (simple-format #f "(~a (== q q) (== q 1))" keyword)))
   '("conde" "conda" "condu"))
  (test-refused-at-expansion "even around a relation" ("conde" "parentheses") "(conde (pairo q))")
  (test-refused-at-expansion "or a goal form" ("conde" "parentheses") "(conde (fresh (x) fail))")
  (test-refused-at-expansion "and so has a goal after a pattern" ("matche" "parentheses")
    "(matche q (,x == x q))")
  (test-refused-at-expansion "and the patterns of a clause" ("matche" "((pattern ...) goal ...)")
    "(matche (q q) (,a ,b))")
  (test-refused-at-expansion "a built-in goal has its arity" ("absento" "takes 2" "given 1")
    "(fresh () (absento q))")
  (test-refused-at-expansion "a guard is not a call" ("(ground > x y)")
    "(define-rules (forall (x y) (item x) (item y) (ground (> x y))))")
  (test-refused-at-expansion "nor a formula" ("(scheme (lambda (x ...) (and")
    "(define-rules (forall (x) (item x) (scheme (and x (pair? x)))))")
  (test-refused "a call of the program's own predicate is found out later"
      ("mistake.scm:3:" "(ground small x)")
    "(define (small n) (< n 3))" "(define-rules (forall (x) (item x)" "(ground (small x))))"
    "(run* () (item 1))")
  (test-equal "but a call may make the predicate"
    '((()))
    (load-lines "(define (above n) (lambda* (#:optional (m 4)) (> m n)))"
                "(define-rules (forall (x) (forget (item x))"
                "  (ground (above 3) x) (scheme (above 2)) (scheme (lambda () (> x 3)))))"
                "(run* () (item 5))"))

  (test-refused "a relation is not a head" ("mistake.scm:2:" "pairo")
    "(define-rules" "(forall (x) (item x) (pairo x)))")
  (test-refused "a head has its constraint's arity" ("mistake.scm:2:" "item")
    "(define-rules" "(forall (x) (item x x)))")
  (test-refused "guards alone make no rule" ("mistake.scm:2:" "head")
    "(define-rules" "(forall (x) (ground number? x) => fail))")
  (test-refused "only built-in constraints are entailed" ("mistake.scm:2:" "entailed" "item")
    "(define-rules" "(forall (x) (item x) (entailed (item x))))")
  (test-refused "a type cannot be forgotten" ("mistake.scm:2:" "symbolo")
    "(define-rules" "(forall (x) (item x) (forget (symbolo x))))")
  (test-refused "a guard needs a procedure" ("mistake.scm:2:" "oops")
    "(define-rules" "(forall (x) (item x) (scheme 'oops x)))" "(run* () (item 1))")
  (test-equal "a refused group adds none of its rules"
    '((() (item 1)))
    (load-lines "(false-if-exception (define-rules (forall (x) (item x) => fail)"
                "                                  (forall (x) (item x x))))"
                "(run* () (item 1))"))

  (test-refused "a value is not a goal" ("mistake.scm:2:" "goal" "42") "(run* (q)" "(+ 40 2))")
  (test-refused "nor is a boolean" ("goal" "#t") "(run* (q) (conde (#t)))")
  (test-refused "nor a relation that was not called" ("mistake.scm:1:0" "goal" "pairo")
    "(run* (q) pairo)")
  (test-refused "nor a logic variable" ("goal") "(run* (q) q)")
  (test-refused "conj takes goals" ("goal" "oops") "(run* (q) (apply conj '(oops)))")
  (test-refused "a rule's body is a goal" ("mistake.scm:2:" "goal" "(1)")
    "(define-rules (forall (x) (item x) =>" "(list x)))" "(run* () (item 1))")
  (test-refused "a relation checks its arity" ("mistake.scm:2:" "pairo") "(run* (q)" "(pairo q q))")
  (test-refused "also when Scheme applies it" ("pairo") "(run* (q) (apply pairo '()))")
  (test-refused "so does a constraint" ("mistake.scm:2:" "item") "(run* (q)" "(item))")
  (test-refused "and a built-in goal" ("==") "(run* (q) (apply == (list q)))")
  (test-refused "an operator is a procedure" ("oops") "(run* (q) ('oops q))")
  (test-refused "an undefined relation is named" ("missingo") "(run* (q) (fresh () (missingo q)))")
  (test-refused "a count is not negative" ("run" "-1") "(run -1 (q) succeed)")
  (test-refused "nor a fraction" ("run" "1.5") "(run 1.5 (q) succeed)")
  (test-refused "only record types can be registered" ("register-term-type!" "oops")
    "(register-term-type! 'oops)")
  (test-refused "a type needs a predicate" ("oops") "(define-type-constraint t t 'oops)")
  (test-refused "an error in a guard is Scheme's own" ("<" "oops")
    "(define-rules (forall (x) (item x) (ground < x 1)))" "(run* () (item 'oops))"))
