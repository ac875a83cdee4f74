;;; Expressions that the engine evaluates itself give exactly what Scheme gives.
(use-modules (chrkanren) (ice-9 match) (srfi srfi-1) (srfi srfi-64) (system base compile)
             (support harness) (support programs) (support random))

(define unary
  '(- abs 1+ 1- zero? positive? negative? even? odd? not car cdr
    number? integer? exact-integer? symbol? string? pair? null? vector? boolean? vector-length
    floor ceiling round truncate sqrt exp log sin cos exact->inexact inexact->exact number->string
    real? length caar cadr cdar cddr caddr string-length
    char? char->integer char-numeric? char-alphabetic? char-upper-case? char-lower-case?
    char-whitespace?))

(define binary
  '(+ - * quotient remainder modulo min max = < > <= >= eq? eqv? equal? and or cons
    / gcd logand logior logxor memq memv member assq assv assoc
    string=? string<? string>? string<=? string>=? char=? char<? char>? char<=? char>=?))

(define edge-values
  `(0 1 -1 2 -7 ,(expt 2 31) ,most-positive-fixnum ,most-negative-fixnum
    ,(+ most-positive-fixnum 1) 1/2 2.0 -2.5 0.0 -0.0 +nan.0 +inf.0 1+2i
    a #f () (1 2.0 "s") ((a) (2.0 . 1) ("s") . 0) "s" "s\xe9" "\u03bb" #(1) #\a #\7 #\x3bb))

(define (random-expression depth)
  (define (operand) (random-expression (- depth 1)))
  (one-of (2 (one-of (3 (pick '(a b))) (1 (between -2 3))))
          (depth `(,(pick unary) ,(operand)))
          ;; Whether equal numbers are `eq?' is not specified.
          ((* 2 depth) `(,(pick (lset-difference eq? binary '(eq? memq assq)))
                         ,(operand) ,(operand)))
          (depth (one-of (1 `(if ,(operand) ,(operand) ,(operand)))
                         (1 `(,(pick '(+ - * max and or)) ,(operand) ,(operand) ,(operand)))
                         (1 `(,(pick '(< = >=)) ,(operand) ,(operand) ,(between -2 3)))))))

(define (in-each-position expression)
  "Return source text for a list of procedures of A and B: Scheme's own evaluation of
EXPRESSION, the engine's in a body and in a relation, and its truth as a test and a guard."
  `(let ()
     (define-constraint (body a b out))
     (define-constraint (guard a b))
     (define-rules
       (forall (a b out) (forget (body a b out)) => (== out ,expression))
       (forall (a b) (forget (guard a b)) (ground (lambda (a b) ,expression) a b)))
     (define-relation (term a b out) (== out ,expression))
     (define-relation (test a b) (if ,expression succeed fail))
     (list (lambda (a b) ,expression)
           (lambda (a b) (caaar (run* (out) (body a b out))))
           (lambda (a b) (caaar (run* (out) (term a b out))))
           (lambda (a b) (pair? (run* () (test a b))))
           (lambda (a b) (null? (cdar (run* () (guard a b))))))))

;; When several operands would raise, Scheme does not say which comes first.
(define (outcome procedure arguments nested?)
  (catch #t
    (lambda () (list 'value (apply procedure arguments)))
    (lambda (key . _) (list 'error (or nested? key)))))

(define (truth outcome)
  (match outcome
    (('value value) (list 'value (and value #t)))
    (error error)))

(define (interpreted text module) (eval text module))
(define (compiled text module) (compile text #:env module #:optimization-level 1 #:warning-level 0))

(define (verdicts evaluate expression inputs)
  (let ((module (module-using '(chrkanren)))
        (nested? (and (pair? expression) (any pair? expression))))
    (call-with-program module '()
      (lambda (_)
        (match (evaluate (in-each-position expression) module)
          ((scheme . engine)
           (map (lambda (arguments)
                  (let ((expected (outcome scheme arguments nested?)))
                    (agreement (list expected expected (truth expected) (truth expected))
                               (map (lambda (each) (outcome each arguments nested?)) engine)
                               expression arguments)))
                inputs)))))))

(define (every-operator)
  (let* ((samples (scaled edge-values `(0 -1 ,most-negative-fixnum a)))
         (twins (zip samples samples))
         (pairs (append-map (lambda (a) (map (lambda (b) (list a b)) samples)) samples)))
    (append (append-map (lambda (name) (verdicts interpreted `(,name a) twins)) unary)
            (append-map (lambda (n) (verdicts interpreted `(vector-ref a ,n) twins)) '(0 1))
            (append-map (lambda (n) (verdicts interpreted `(list-ref a ,n) twins)) '(0 2 3))
            (append-map (lambda (name) (verdicts interpreted `(,name a b) pairs)) binary))))

(define (random-input)
  ;; Whether comparing a NaN with a non-number is an error depends on whether Guile inlines it.
  (one-of (1 (between -3 3)) (1 (pick (delete +nan.0 edge-values)))))

(define (nested-expressions evaluate)
  (lambda ()
    (verdicts evaluate (random-expression 3) (several 12 12 (several 2 2 (random-input))))))

(define (with-rebound evaluate definitions text)
  "Return the results at 7 and 2 of the procedures that TEXT makes, after DEFINITIONS."
  (let ((module (module-using '(chrkanren))))
    (call-with-program module '()
      (lambda (_)
        (map (lambda (procedure) (procedure 7 2))
             (evaluate `(begin ,@definitions ,text) module))))))

(define (test-evaluator name evaluate rounds)
  (define (statement text) (string-append name ": " text))
  (test-property (statement "nested expressions") rounds (nested-expressions evaluate))
  (test-equal (statement "a local name is the user's")
    '(#f #f #f #f #f)
    (with-rebound evaluate '() `(let ((+ -) (> <)) ,(in-each-position '(> (+ a b) 0)))))
  (test-equal (statement "so is a name that the module defines")
    '(#f #f #f #f #f)
    (with-rebound evaluate '((define (max a b) #f)) (in-each-position '(max a b))))
  (test-equal (statement "also inside a nest of native procedures")
    '(#f #f #f #f #f)
    (with-rebound evaluate '((define (abs n) -1)) (in-each-position '(< 0 (+ (abs a) (abs b))))))
  (test-equal (statement "a long nest")
    '(87 87 87 #t #t)
    (with-rebound evaluate '()
                  (in-each-position (fold (lambda (_ rest) `(+ (abs b) ,rest)) 'a (iota 40)))))
  (test-equal (statement "a name that is assigned after the rules are defined is the user's")
    '(#f #f #f #f #f)
    (with-rebound evaluate '((define compare >))
                  `(let ((procedures ,(in-each-position '(compare a b))))
                     ((cadr procedures) 7 2)
                     (set! compare <)
                     procedures))))

(define-relation (holds-of test value) (if (test value) succeed fail))

(define (every-character)
  (map (lambda (test)
         (let ((characters (map integer->char (iota (scaled 260 20) 0 (scaled 1 7)))))
           (agreement (filter test characters)
                      (filter (lambda (c) (pair? (run* () (holds-of test c)))) characters)
                      test)))
       (list char-numeric? char-alphabetic? char-upper-case? char-lower-case? char-whitespace?)))

(test-topic "native evaluation"
  (test-property "a class of characters, passed as a value" 1 every-character)
  (test-property "every operator on every kind of value" 1 every-operator)
  (test-evaluator "interpreted" interpreted (scaled 200 5))
  (test-evaluator "compiled" compiled (scaled 20 1)))
