;;; Rules that keep their `==' head: each fires once, and the equation goes on.
(use-modules (chrkanren) ((chrkanren minikanren) #:select (conda)) (chrkanren search)
             (chrkanren tables) (srfi srfi-64) (support harness) (support rules) (support techniques))

(define (box x) (vector 'box x))

(define-constraint (seen a b))
(define-constraint (mark x))
(define-constraint (count n))

(define (test-kept-equations)
  (with-rules ((forall (a b) (== (box a) (box b)) => (seen a b)))
    (test-equal "the rule fires once, though it matches both ways round"
      '(((2) (seen 2 2))) (run* (x) (== (box x) (box 2))))
    (test-equal "the equation may then fail" '() (run* () (== (box 1) (box 2))))
    (test-equal "each equation fires it"
      '((() (seen 1 1) (seen 1 1))) (run* () (== (box 1) (box 1)) (== (box 1) (box 1))))
    (test-equal "so does each pair of subterms"
      '(((1 2) (seen 1 1) (seen #(box 1) #(box 1))))
      (run* (x y) (== (list (box (box x)) y) (list (box (box 1)) 2))))
    (test-equal "a later binding does not"
      '(((1 1) (seen 1 1))) (run* (x y) (== (box x) (box y)) (== x 1)))
    (test-equal "nor does ===" '(((1))) (run* (x) (=== (box x) (box 1))))
    (test-equal "a test that fails leaves no trace"
      '(((1) (seen 1 1)))
      (run* (x) (conda ((== (list (box x) 0) (list (box 2) 1))) ((== (box x) (box 1))))))
    (test-equal "a table keeps what the body left"
      '(((1) (seen 1 1)))
      (let ((unboxo (tabled (x) (== (box x) (box 1))))) (run* (x) (unboxo x))))
    (test-equal "a disequality that holds leaves no trace" '((())) (run* () (=/= (box 1) (box 2)))))

  (with-rules ((forall (a b) (== (box a) (box b))))
    (test-equal "with no body, nothing changes"
      '(((2))) (run* (x) (=/= (box x) (box 1)) (disj (== (box x) (box 1)) (== (box x) (box 2))))))
  (with-rules ((forall (b) (== (box 0) (box b)) => fail))
    (test-equal "a body may fail" '(((1))) (run* (x) (disj (== (box x) (box 0)) (== (box x) (box 1))))))
  (with-rules ((forall (a b) (== (box a) (box b)) => (conde ((mark 1)) ((mark 2)))))
    (test-equal "the equation goes on in each branch of a body"
      '(((0) (mark 1)) ((0) (mark 2))) (run* (x) (== (box x) (box 0))))
    (test-equal "also depth first"
      '(((0) (mark 1)) ((0) (mark 2))) (run* (x) (depth-first (== (box x) (box 0))))))
  (with-rules ((forall (a v) (== (box a) v) (scheme var? v) => (mark a)))
    (test-equal "a variable is bound afterwards" '(((#(box 1)) (mark 1))) (run* (x) (== x (box 1)))))

  (with-rules ((forall (a b) (== (box a) (box b)) => (note 'first))
               (forall (a b) (== (box a) (box b)) => (note 'second))
               (forall (a b) (forget (== (box a) (box b))) => (note 'taken))
               (forall (a b) (== (box a) (box b)) => (note 'late)))
    (test-equal "rules fire in order, until one forgets the equation"
      '(first second taken) (notes (== (box 1) (box 2)))))
  (with-rules ((forall () (forget (== (box 'one) (box 1))))
               (forall (a) (== (box a) (box 1)) (scheme var? a) => (== a 'one)))
    (test-equal "an earlier rule sees what a body has bound" '(((one))) (run* (x) (== (box x) (box 1)))))

  (with-rules ((forall (a b m) (== (box a) (box b)) (mark m) => (seen a m)))
    (test-equal "it fires once for each earlier partner, and for no later one"
      '((() (mark 1) (mark 2) (mark 3) (seen 0 1) (seen 0 2)))
      (run* () (mark 1) (mark 2) (== (box 0) (box 0)) (mark 3))))
  (with-rules ((forall (a b n) (== (box a) (box b)) (forget (count n)) => (count (+ n 1))))
    (test-equal "nor for one that its body posts"
      '((() (count 2))) (run* () (count 0) (== (box 0) (box 0)) (== (box 1) (box 1))))))

(test-topic "kept equations"
  (for-each (lambda (setting) (with-setting setting (test-kept-equations))) every-setting))
