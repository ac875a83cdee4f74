;;; A head may build a term around the rule's variables in any way, and may not compute with them.
(use-modules (chrkanren) (chrkanren sets) (srfi srfi-9) (srfi srfi-64)
             (support harness) (support programs) (support rules))

(define-constraint (item x))
(define-constraint (two x y))

(define-record-type <point> (point x y) point? (x point-x) (y point-y))
(register-term-type! <point>)
(define-record-type <opaque> (opaque x) opaque? (x opaque-x))

(define (node left right) `(node ,left ,right))
(define (labelled label x)
  (unless (or (var? label) (symbol? label)) (error "not a label" label))
  (vector label x))
(define (item-of-pair x y) (item (cons x y)))
(define (first-of x y) x)
(define (negated x) (if (number? x) (- x) x))
(define (unless-same x y) (if (eq? x y) x (list x y)))
(define (item-if x) (if x (item x) (two x x)))
(define-syntax-rule (tagged tag x) (list 'tag x))
(define-syntax-rule (shape part ...) `(part ...))

(define-syntax-rule (test-matches (x y) head goal)
  (test-equal (object->string 'head)
    '((a b)) (with-rules ((forall (x y) head => (note (list x y)))) (notes goal))))

(define-syntax-rule (test-computes (x ...) head culprit)
  (test-raises (object->string 'head) ("heads.scm:" culprit "computes")
    (define-rules (forall (x ...) head))))

(define (value-of . forms)
  (call-with-program (module-using '(chrkanren)) (cons '(define-constraint (c x y)) forms)
    (lambda (evaluate) (evaluate '(run* () (c '_ 2))))))

(test-topic "heads"
  (test-matches (x y) (item (set-cons x y)) (item (set-cons 'a 'b)))
  (test-matches (x y) (item (point x (list y))) (item (point 'a '(b))))
  (test-matches (x y) (item (node x (node y 1))) (item '(node a (node b 1))))
  (test-matches (x y) (item (labelled x y)) (item #(a b)))
  (test-matches (x y) (item-of-pair x y) (item '(a . b)))
  (test-matches (x y) (two x (tagged x y)) (two 'a '(x b)))
  (test-matches (x y) (item `(x ,@(iota 2) ,x ,@y)) (item '(x 0 1 a . b)))
  (test-matches (x y) (item (let ((both (cons x y))) (list both both))) (item '((a . b) (a . b))))
  (test-matches (x y) (two y (map (lambda (n) (cons n x)) '(1 2))) (two 'b '((1 . a) (2 . a))))
  (test-matches (x y) (item (if (even? 2) (list x y) x)) (item '(a b)))
  (test-equal "the parts without variables are evaluated once"
    1 (let ((count 0))
        (with-rules ((forall (x) (item (node x (begin (set! count (+ count 1)) count))))) count)))

  (test-computes (x v) (two x (not v)) "(not v)")
  (test-computes (v) (two v (pair? v)) "(pair? v)")
  (test-computes (v a b) (item (if v a b)) "(if v a b)")
  (test-computes (v) (item (or v 1)) "(or v 1)")
  (test-computes (x y) (item (list (eq? x y))) "(eq? x y)")
  (test-computes (x y) (item `(1 ,(first-of x y))) "variable y")
  (test-computes (x y) (item (node x (negated y))) "variable y")
  (test-computes (x y) (item (unless-same x y)) "(unless-same x y)")
  (test-computes (x) (item (case x ((magic) 0) (else x))) "(case x")
  (test-computes (x) (item (opaque x)) "(opaque x)")
  (test-computes (x) (item-if x) "(item-if x)")
  (test-raises "arithmetic on a variable is refused too" ("heads.scm:" "(item (+ x 1))")
    (define-rules (forall (x) (item (+ x 1)))))

  (with-rules ((forall () (forget (two _ _))))
    (test-equal "each _ is a variable of its own" '((())) (run* () (two 1 2))))
  (test-matches (x y) (two (point _ x) `(,_ _ #(,_ ,y) . ,_)) (two (point 1 'a) '(2 _ #(3 b) 4)))
  (with-rules ((forall (p x) (item p) (=== p (list _ x _)) => (note x)))
    (test-equal "also in a === guard" '(2) (notes (item '(1 2 3)))))
  (with-rules ((forall () (forget (two '_ (shape _)))))
    (test-equal "a quoted _ is a symbol"
      '((() (two 1 (_)) (two _ (1))))
      (run* () (two '_ '(_)) (two 1 '(_)) (two '_ '(1)))))
  (test-equal "a rule may declare _ as an ordinary variable"
    '((() (c _ 2))) (value-of '(define-rules (forall (_) (forget (c _ _))))))
  (test-equal "a program's own _ keeps its value"
    '(((() (c _ 2))) ((() (c _ 2))))
    (list (value-of '(define _ 2) '(define-rules (forall () (forget (c _ _)))))
          (value-of '(let ((_ 2)) (define-rules (forall () (forget (c _ _)))))))))
