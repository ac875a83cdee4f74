;;; `check-rules': what it finds, and that it is quiet on sound rules.
(use-modules (chrkanren) (chrkanren debug) (chrkanren rules) (support harness)
             (ice-9 ftw) (srfi srfi-1) (srfi srfi-64))

(define-constraint (p x))
(define-constraint (q x))
(define-constraint (r x y))
(define-constraint (hidden x) #f)

(define (small? x) (and (number? x) (< x 10)))
(define (wrap x) (list 'wrapped x))
(define tracing? #f)

(define (quietly . arguments)
  (apply check-rules (append arguments (list #:port (%make-void-port "w")))))

(define (test-findings name kinds words rules)
  (let* ((port (open-output-string))
         (findings (check-rules rules #:port port))
         (report (get-output-string port)))
    (test-equal name kinds
      (if (every (lambda (word) (string-contains report word)) words) (map car findings) report))))

(define-syntax-rule (test-finds name (kind word ...) rule ...)
  (test-findings name '(kind) '(word ...) (list rule ...)))
(define-syntax-rule (test-quiet name rule ...)
  (test-findings name '() '() (list rule ...)))

(define (load-libraries)
  (for-each (lambda (file)
              (resolve-interface `(chrkanren ,(string->symbol (basename file ".scm")))))
            (scandir (dirname (%search-load-path "chrkanren/debug.scm"))
                     (lambda (file) (string-suffix? ".scm" file)))))

(test-topic "checking"
  (test-assert "importing the module does not load the checkers"
    (not (resolve-module '(chrkanren debug check reading) #f #:ensure #f)))

  ;; Dead rules
  (test-finds "a special case after the general one"
              (dead-rule "checking.scm:" "the rule special" "first by general at")
    (forall general (x) (forget (p x)))
    (forall special () (forget (p 1)) => fail))
  (test-quiet "but not before it"
    (forall () (forget (p 1)) => fail)
    (forall (x) (forget (p x))))
  (test-finds "a guard that implies an earlier one" (dead-rule)
    (forall (x) (forget (p x)) (ground > x 0))
    (forall (x) (forget (p x)) (ground > x 5) => fail))
  (test-quiet "one that does not"
    (forall (x) (forget (p x)) (ground > x 5))
    (forall (x) (forget (p x)) (ground > x 0) => fail))
  (test-finds "the same opaque guard twice" (dead-rule)
    (forall (x) (forget (p x)) (ground small? x))
    (forall (x) (p x) (ground small? x) => (q x)))
  (test-finds "two rules that cover it between them" (dead-rule "evens at" "or by odds at")
    (forall evens (x) (forget (p x)) (ground even? x))
    (forall odds (x) (forget (p x)) (ground odd? x))
    (forall (x) (forget (p x)) (ground integer? x) => fail))
  (test-finds "a partner that is never stored" (dead-rule)
    (forall (x) (forget (p x)))
    (forall (x) (p x) (q x) => fail))
  (test-quiet "unless it is there while an earlier body runs"
    (forall (x) (p x) => (q x))
    (forall (x) (forget (p x)))
    (forall (x) (p x) (q x) => fail))
  (test-finds "several heads, in another order" (dead-rule)
    (forall (x y) (q y) (forget (p x)))
    (forall (x) (forget (p x) (q x)) => fail))
  (test-quiet "a propagation takes nothing"
    (forall (x) (p x) => (q x))
    (forall (x) (forget (p x))))
  (test-finds "guards that contradict each other" (dead-rule "guards never hold")
    (forall (x) (forget (p x)) (ground > x 3) (ground < x 2)))
  (test-quiet "a guard that is switched off"
    (forall (x) (p x) (scheme (lambda () tracing?)) => (q x)))

  ;; Guards
  (test-finds "a guard on a variable that no head binds"
              (unbound-variable "(ground > y 0)" "tests y")
    (forall (x y) (forget (p x)) (ground > y 0)))
  (test-finds "likewise an entailment" (unbound-variable)
    (forall (x y) (forget (p x)) (entailed (=/= x y))))
  (test-quiet "an equation binds too"
    (forall (x a b) (forget (p x)) (=== x (cons a b)) (ground > a 0)))
  (test-quiet "a new variable may stand for any part"
    (forall (x a b) (forget (p x)) (entailed (=/= x (cons a b)))))

  ;; Values
  (test-finds "a new variable as a test" (variable-as-value "(if v ...)" "(project (v)")
    (forall (x v) (forget (p x)) => (r x v) (if v succeed fail)))
  (test-finds "a fresh one in arithmetic" (variable-as-value "(+ n 1)")
    (forall (x) (forget (p x)) => (fresh (n) (== n 1) (== x (+ n 1)))))
  (test-finds "under another name, in a test of its type" (variable-as-value "(number? m)")
    (forall (x n) (forget (p x)) => (r x n) (let ((m n)) (if (number? m) succeed fail))))
  (test-finds "in a form that the engine leaves to Scheme" (variable-as-value "(cond ")
    (forall (x n) (forget (p x)) => (r x n) (cond ((> n 0) succeed) (else fail))))
  (test-quiet "project gives its value"
    (forall (x n) (forget (p x)) => (r x n) (project (n) (if (> n 0) succeed fail))))
  (test-quiet "a procedure may only be holding it" (forall (x n) (forget (p x)) => (q (wrap n))))
  (test-finds "a matched variable with no guard" (variable-as-value "(+ x 1)" "(ground number? x)")
    (forall (x) (forget (p x)) => (q (+ x 1))))
  (test-finds "a type does not make it a value" (variable-as-value)
    (forall (x) (forget (p x)) (entailed (numbero x)) => (q (+ x 1))))
  (test-quiet "a guard does"
    (forall (x) (forget (p x)) (ground number? x) => (q (+ x 1)))
    (forall (x y) (forget (r x y)) (scheme small? x) => (q (+ x 1))))
  (test-quiet "and so does an earlier rule for variables"
    (forall (x) (forget (p x)) (scheme var? x))
    (forall (x) (forget (p x)) => (q (+ x 1))))
  (test-quiet "or a test in the body"
    (forall (x) (forget (p x)) => (if (number? x) (q (+ x 1)) fail)))
  (test-quiet "working data is taken to hold values"
    (forall (x) (forget (hidden x)) => (if (> x 0) succeed fail))
    (forall () (forget (p 0)))
    (forall (n) (forget (p n)) => (p (- n 1))))
  (test-finds "but not where another rule waits for one" (variable-as-value "(- n 1)")
    (forall (n) (forget (p n)) (ground zero? n))
    (forall (n) (forget (p n)) => (p (- n 1))))

  ;; Use
  (test-equal "by default it checks the rules in force, and returns each with its finding" '(#t)
    (call-with-rule-scope
     (lambda ()
       (define-rules (forall (x) (forget (p x))) (forall (x) (p x) => fail))
       (map (lambda (finding) (eq? (second finding) (last (defined-rules)))) (quietly)))))
  (test-raises "something other than rules" ("list of rules" "rules") (check-rules 'rules))

  ;; Loading them all is slow while collections are being forced.
  (when (scaled #t #f)
    (load-libraries)
    (test-assert "the libraries have rules" (> (length (defined-rules)) 100))
    (test-equal "and no findings" '() (quietly (defined-rules)))))
