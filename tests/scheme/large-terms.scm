;;; Long, deep, shared and circular terms, and long computations.  At these sizes a
;;; recursion on the C stack would crash, and a quadratic algorithm would not end.
(use-modules (chrkanren) ((chrkanren minikanren) #:select (conda))
             (srfi srfi-1) (srfi srfi-9) (srfi srfi-64) (support harness))

(define deep (scaled 1000000 2000))
(define long (scaled 100000 500))

(define-record-type <box> (box contents) box? (contents unbox set-box!))
(register-term-type! <box>)

(define (wrapped wrap n leaf)
  (fold (lambda (_ term) (wrap term)) leaf (make-list n #f)))

(define (doubled leaf)
  (wrapped (lambda (term) (cons term term)) 200 leaf))

(define (innermost term)
  (cond ((pair? term) (innermost (car term)))
        ((vector? term) (innermost (vector-ref term 0)))
        ((box? term) (innermost (unbox term)))
        (else term)))

(define-syntax-rule (value-of (q) goal ...)
  (caaar (run* (q) goal ...)))

(define (suffixo x l)
  (conde [(== x l)] [(fresh (h t) (== l (cons h t)) (suffixo x t))]))
(define-relation (blankso n l)
  (if (zero? n) (== l '()) (fresh (h t) (== l (cons h t)) (blankso (- n 1) t))))
(define-relation (zeroso l)
  (conde [(== l '())] [(fresh (t) (== l (cons 0 t)) (zeroso t))]))
(define-relation (nested-conda n)
  (if (zero? n) succeed (conda [(nested-conda (- n 1))] [fail])))

(define-constraint (held x))
(define-constraint (twin x))
(define-constraint (inspected x out))
(define-constraint (countdown n))
(define-constraint (unwind))
(define-constraint (walk l))
(define-constraint (implies x y))
(define-constraint (entry key value))
(define-rules
  (forall (x) (forget (twin x) (twin x)))
  (forall (x out) (forget (inspected x out)) (ground (lambda (x) (eqv? (innermost x) 0)) x)
    => (== out 'zero))
  (forall () (forget (countdown 0)))
  (forall (n) (forget (countdown n)) => (countdown (- n 1)) (unwind))
  (forall () (forget (unwind)))
  (forall (h t) (forget (walk (cons h t))) => (walk t))
  (forall (y) (forget (implies #t y)) => (== y #t))
  (forall (key x y) (forget (entry key x) (entry key y)) => (== x y)))

(define-relation (copyo from to)
  (conde ((== from '()) (== to '()))
         ((fresh (h t rest) (== from (cons h t)) (copyo t rest) (== to (cons h rest))))))

(define-relation (chaino link n first last)
  (if (zero? n)
      (== first last)
      (fresh (next) (link first next) (chaino link (- n 1) next last))))

(define-relation (counto n x)
  (if (zero? n) fail (conde ((== x n)) ((counto (- n 1) x)))))

(define (test-nesting name wrap size)
  (define (statement text) (string-append name " " text))
  (let ((closed (wrapped wrap size 0)))
    (test-equal (statement "unify and come back")
      0 (innermost (value-of (q) (fresh (x) (== q (wrapped wrap size x)) (== q closed)))))
    (test-equal (statement "are checked by =/=, absento and the occurs check")
      '(((_.0) (=/= (_.0 0)) (absento k _.0)))
      (run* (x) (let ((open (wrapped wrap size x)))
                  (conj (=/= open closed) (absento 'k open) (disj (== x open) succeed)))))))

(define (test-circular name make)
  (define (statement text) (string-append name " is refused " text))
  (test-raises (statement "in an answer") ("circular") (run* (q) (== q (make))))
  (test-raises (statement "by ==") ("circular") (run* () (== (make) (make))))
  (test-raises (statement "by =/=") ("circular") (run* () (=/= (make) (make))))
  (test-raises (statement "by absento") ("circular") (run* () (absento 'k (make))))
  (test-raises (statement "in the store") ("circular") (run* () (held (make))))
  (test-raises (statement "as a key") ("circular") (run* () (twin (make)) (twin (make)))))

(define (evaluated form) (eval form (current-module)))
(define written (scaled 20000 100))
(define (numbered-names count)
  (map (lambda (i) (symbol-append 'x (string->symbol (number->string i)))) (iota count)))

(test-topic "large terms"
  (test-equal "a written-out list of any length"
    (* 2 written)
    (length (caaar (evaluated `(run* (q x) (== q (list x ,@(iota (- (* 2 written) 2)) x)))))))
  (test-equal "a quasiquoted one, as a pattern"
    '(((0 1)))
    (evaluated `(run* (x y) (== (append '(0) (iota ,written) '(1))
                                (,'quasiquote ((,'unquote x) ,@(iota written) (,'unquote y)))))))
  (test-equal "thousands of variables and goals"
    (list (list (list (iota (/ written 10)))))
    (let ((names (numbered-names (/ written 10))))
      (evaluated `(run* (q) (fresh ,names
                              ,@(map (lambda (name i) `(== ,name ,i)) names (iota (length names)))
                              (== q (list ,@names)))))))
  (test-equal "thousands of clauses"
    '(((49)))
    (evaluated `(run* (q) (fresh (n) (== n 7)
                            (conde ,@(map (lambda (i) `((== n ,i) (== q ,(* i i))))
                                          (iota (/ written 10))))))))
  (test-nesting "deep lists" list deep)
  (test-nesting "deep vectors" vector long)
  (test-nesting "deep records" box long)
  (test-equal "deep terms are keys"
    '(((0))) (run* (x) (twin (wrapped list long x)) (twin (wrapped list long 0)) (== x 0)))
  (test-equal "and reach guards"
    '(((0 zero))) (run* (x out) (inspected (wrapped list long x) out) (== x 0)))
  (test-equal "and are sorted in answers"
    '(0 1) (map (compose innermost cadr)
                (cdar (run* () (held (wrapped list long 1)) (held (wrapped list long 0))))))
  (test-equal "a wide vector" 1 (value-of (x) (== (make-vector deep x) (make-vector deep 1))))

  (test-equal "shared structure unifies in time for its size in memory"
    0 (value-of (x) (== (doubled x) (doubled 0))))
  (test-equal "it stays shared in an answer"
    0 (innermost (value-of (q) (fresh (x) (== q (doubled x)) (== x 0)))))
  (test-equal "constraints visit it once"
    '(((_.0) (=/= (_.0 0)) (absento k _.0)))
    (run* (x) (=/= (doubled x) (doubled 0)) (absento 'k (doubled x))))
  (test-equal "so do indexes and guards"
    '(((0 zero)))
    (run* (x out) (twin (doubled x)) (twin (doubled 0)) (inspected (doubled x) out) (== x 0)))
  (test-equal "sharing may come through variables"
    0 (let ((doubleo (lambda (whole half) (== whole (cons half half)))))
        (value-of (x) (fresh (a b) (chaino doubleo 200 a x) (chaino doubleo 200 b 0) (== a b)))))

  (test-circular "a circular list" (lambda () (circular-list 1 2 3)))
  (test-circular "a pair inside itself" (lambda () (let ((p (list 1))) (set-car! p p) p)))
  (test-circular "a vector inside itself" (lambda () (let ((v (vector 1))) (vector-set! v 0 v) v)))
  (test-circular "a record inside itself" (lambda () (let ((b (box 1))) (set-box! b b) b)))

  (test-equal "a deep recursion" long (length (value-of (q) (copyo (iota long) q))))
  (test-equal "a long chain of aliases" 1 (value-of (q) (fresh (x) (chaino == long x q) (== x 1))))
  (test-equal "a long chain of wake-ups"
    #t (value-of (q) (fresh (x) (chaino implies long x q) (== x #t))))
  (test-equal "many answers" long (length (run* (q) (counto long q))))
  (test-equal "many variables in an answer"
    (string->symbol (format #f "_.~a" (- long 1)))
    (last (value-of (q) (chaino (lambda (l t) (fresh (h) (== l (cons h t)))) long q '()))))
  (test-equal "deeply nested conjunctions"
    1 (value-of (q) (wrapped (lambda (goal) (conj goal succeed)) long (== q 1))))
  (test-equal "deeply nested disjunctions"
    1 (value-of (q) (wrapped (lambda (goal) (disj goal fail)) long (== q 1))))
  (test-equal "a recursion that binds each suffix of a list which passes through Scheme"
    1 (length (run* (x) (suffixo x (iota long)) (== x '()))))
  (test-equal "a long disequality, settled from left to right"
    '() (run* () (fresh (l) (blankso long l) (=/= l (make-list long 0)) (zeroso l))))
  (test-equal "a constraint with partners, on a term that grows"
    '() (run* () (fresh (l) (twin l) (blankso long l) fail)))
  (test-equal "deeply nested conda" '((())) (run* () (nested-conda long)))
  (test-equal "many compound disequalities and absences in an answer"
    (+ 1 (* 2 long))
    (length (car (run* (x y)
                   (apply conj (map (lambda (n) (conj (=/= x (list n)) (absento (list n) y)))
                                    (iota long)))))))
  (test-equal "sharing in which each part is as large as all those before it"
    '((()))
    (let ((ordinals (fold (lambda (_ earlier) (cons (reverse earlier) earlier)) '() (iota 50))))
      (run* () (absento 'k ordinals))))
  (test-raises "a message about a deep term is short" ("goal" "...")
    (run* () (wrapped list deep 0)))
  (test-equal "deeply nested firings" '((())) (run* () (countdown deep)))
  (test-equal "a rule that walks a long list" '((() (walk ()))) (run* () (walk (iota deep))))
  (test-equal "a large store"
    '((())) (let ((entries (apply conj (map (lambda (n) (entry n n)) (iota long)))))
              (run* () entries entries))))
