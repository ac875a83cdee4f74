;;; Equalities of the user's that post constraints or cross types, and what answers show of them.
(use-modules (chrkanren) (chrkanren fd) (chrkanren rules) (chrkanren sets)
             (srfi srfi-1) (srfi srfi-9) (srfi srfi-64) (support harness) (support rules))

(define-record-type <ratio> (ratio n d) ratio? (n ratio-n) (d ratio-d))
(define-record-type <kind> (kind x) kind? (x kind-x))
(define-record-type <edge> (edge from to) edge? (from edge-from) (to edge-to))
(for-each register-term-type! (list <ratio> <kind> <edge>))
(define (box x) (vector 'box x))
(define-constraint (owed x y))

(define-rules
  (forall (a b c d) (forget (== (ratio a b) (ratio c d)))
    => (fresh (p) (timesfd a d p) (timesfd c b p)))
  (forall (n d k) (forget (== (ratio n d) k)) (ground exact-integer? k) => (timesfd k d n))
  (forall (a b) (forget (== (kind a) (kind b)))
    => (conde ((numbero a) (numbero b)) ((symbolo a) (symbolo b))))
  (forall (a b c d) (forget (== (edge a b) (edge c d)))
    => (conde ((== a c) (== b d)) ((=/= a c) (== a d) (== b c)))))

(define (orders items)
  (if (null? items)
      '(())
      (append-map (lambda (item)
                    (map (lambda (rest) (cons item rest)) (orders (delete item items))))
                  items)))

(define-syntax-rule (test-every-order name expected (x ...) goal ...)
  (test-equal name (list expected)
    (delete-duplicates
     (map (lambda (order)
            (run* (x ...) (apply conj (map (lambda (i) (list-ref (list goal ...) i)) order))))
          (orders (iota (length '(goal ...))))))))

(test-topic "entailment"
  (test-group "a disequality"
    (test-every-order "waits if == leaves constraints" '(((1 3))) (x y)
      (=/= (ratio x y) (ratio 1 2)) (== x 1) (== y 3))
    (test-every-order "and fails once they hold" '() (x y)
      (=/= (ratio x y) (ratio 1 2)) (== x 2) (== y 4))
    (test-equal "waits if == narrows domains"
      33 (length (run* (x y) (infd x y (range 1 6)) (=/= (ratio x y) (ratio 1 2)))))
    (test-every-order "waits if == adds a type" '(((a))) (x) (=/= (kind x) (kind 1)) (== x 'a))
    (test-every-order "fails if the type is there" '() (x) (=/= (kind x) (kind 1)) (numbero x))
    (test-equal "fails if == holds in every case" '()
      (run* (x y z) (=/= (set (edge x 1) (edge y z)) (set (edge z y) (edge 1 x)))))
    (test-equal "takes the cases of many pairs one pair at a time" '()
      (run* () (let more ((xs '()))
                 (if (= (length xs) 40)
                     (=/= (map (lambda (x) (edge x 1)) xs) (map (lambda (x) (edge 1 x)) xs))
                     (fresh (x) (more (cons x xs)))))))
    (with-rules ((forall (a b) (forget (== (box a) (box b))) => (=/= a 0) (=/= b 0)))
      (test-every-order "waits if == adds a disequality" '(((0))) (x)
        (=/= (box x) (box 1)) (== x 0))
      (test-every-order "fails if that is there" '() (x) (=/= (box x) (box 1)) (=/= x 0)))
    (with-rules ((forall (a b) (forget (== (box a) (box b))) => (absento 0 (list a b))))
      (test-every-order "waits if == adds an absento" '((((0)))) (x)
        (=/= (box x) (box 1)) (== x '(0))))
    (with-rules ((forall (a b) (forget (== (box a) (box b))) => (owed a b)))
      (test-equal "waits if == leaves a constraint on ground terms"
        `((() (=/= (,(box 1) ,(box 2))))) (run* () (=/= (box 1) (box 2)))))
    (with-rules ((forall (a b) (forget (== (box a) (box b)))
                   => (fresh (i j k) (infd i j k (range 1 (+ a b))) (=/=fd i j) (=/=fd j k)
                             (=/=fd i k))))
      (test-equal "is decided by labelling the variables of =="
        '(((()))) (list (run* () (=/= (box 0) (box 2)))))
      (test-equal "either way" '() (run* () (=/= (box 1) (box 2))))))

  (test-every-order "absento waits too" '(((3))) (x)
    (absento (ratio 1 2) (list (ratio 1 x))) (disj (== x 2) (== x 3)))
  (test-every-order "and so does not-ino" '(((3))) (x)
    (not-ino (ratio 1 2) (set (ratio 1 x))) (disj (== x 2) (== x 3)))

  (test-group "across types"
    (test-equal "== waits for a domain to be labelled"
      '(((2))) (run* (x) (infd x (range 1 3)) (== x (ratio 4 2))))
    (test-every-order "a domain takes what is equal to an integer" '(((3))) (y)
      (infd (ratio 4 2) (range 1 3)) (plusfd (ratio 4 2) 1 y))
    (test-every-order "and nothing else" '() (x) (infd x (range 1 3)) (== x (ratio 3 2)))
    (test-every-order "=/= with a domain" '(((1)) ((3))) (x)
      (infd x (range 1 3)) (=/= x (ratio 4 2)))
    (test-every-order "=/= with a type" '() (x) (numbero x) (=/= x (ratio 4 2)) (== x 2))
    (test-every-order "a type that the guard rejects" '() (x) (symbolo x) (== x (ratio 4 2)))
    (test-equal "an answer shows an equation that waits"
      `(((_.0) (== _.0 ,(ratio 4 2)) (num _.0))) (run* (x) (numbero x) (== x (ratio 4 2))))
    (test-every-order "a variable may be equal to a term that holds it" '(((2))) (x)
      (== x (ratio x 1)) (== x 2))
    (with-rules ((forall (n d k) (forget (== (ratio n d) k)) (entailed (numbero k))
                   => (timesfd k d n)))
      (test-equal "a rule may solve for the number"
        '(((2))) (run* (x) (numbero x) (== x (ratio 4 2))))
      (test-equal "and so decides a type" '(1 0)
        (map (lambda (n) (length (run* () (numbero (ratio n 2))))) '(4 3))))
    (with-rules ((forall () (forget (== 'one 1))))
      (test-equal "a constant is found" '(((1))) (run* (x) (numbero x) (== x 'one)))
      (test-every-order "a value may have two types" '() (x) (numbero x) (symbolo x) (=/= x 1))
      (test-equal "which a clause is not given up for"
        '(((a))) (run* (q) (let ((x 'one)) (conde ((numbero x) (== q 'a)) ((stringo x)))))))
    (with-rules ((forall (n m) (forget (== `(double ,n) m)) (ground number? m) (ground number? n)
                   => (== m (* 2 n))))
      (test-every-order "an equation waits for a guard" '(((2))) (x)
        (== `(double ,x) 4) (disj (== x 1) (== x 2))))
    (with-rules ((forall (s t) (forget (== s t)) (ground char? s) (ground char? t)
                   (ground char-ci=? s t)))
      (test-equal "a rule within one type leaves the others alone"
        '() (run* (x) (disj (symbolo #\a) (symbolo (list x)) (conj (numbero x) (== x #\a)))))))

  (test-group "an answer"
    (test-equal "keeps a condition on a hidden variable"
      `(((_.0) (=/= (,(edge '_.1 1) ,(edge '_.1 '_.0)))))
      (run* (x) (fresh (h) (=/= (edge h x) (edge h 1)))))
    (test-equal "with the other constraints on that variable"
      `(((_.0) (=/= (_.0 ,(kind '_.1))) (num _.1)))
      (run* (x) (fresh (h) (numbero h) (=/= x (kind h)))))
    (test-equal "drops one that the hidden variable can always meet"
      '(((_.0 _.1))) (run* (x y) (fresh (h) (=/= (edge h x) (edge 1 y)) (=/= x (edge h 1)))))
    (test-equal "or that has no bearing on it"
      '(((_.0))) (run* (x) (fresh (g h) (=/= (edge h g) (edge h 1)))))
    (test-equal "does not take equal terms to have equal parts"
      2 (length (cdar (run* (x y) (=/= x 1) (=/= (edge x y) (edge 1 2)))))))

  (test-group "rules on absento"
    (with-rules ((forall (part x) (forget (absento part (kind x))) => (=/= part (kind x))))
      (test-every-order "say what the parts of a term are" `((((,(kind 1))))) (x)
        (absento 1 x) (== x (list (kind 1))))
      (test-equal "and leave other shapes alone" '() (run* () (absento 1 (edge 1 2)))))
    (with-rules ((forall (part x) (forget (absento part `(quote ,x))) (ground symbol? x)))
      (test-equal "a whole that no rule takes is searched as it is written"
        '(1 0) (map (lambda (whole) (length (run* () (absento 'a whole)))) '(('a) ('(a))))))))
