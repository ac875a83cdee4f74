;;; What a term is, and when two terms unify.
(use-modules (chrkanren) (srfi srfi-9) (srfi srfi-64) (support harness))

(define-record-type <point> (point x y) point? (x point-x) (y point-y))
(define-record-type <extent> (extent width height) extent? (width width) (height height))
(define-record-type <sealed> (sealed contents) sealed? (contents contents))
(register-term-type! <point>)
(register-term-type! <extent>)

(define (unify? left right)
  (pair? (run* () (== left right))))

(define-syntax-rule (value-of (q) goal ...)
  (caaar (run* (q) goal ...)))

(define (test-unifier name unify)
  (define (statement text) (string-append name " " text))
  (test-equal (statement "binds either side")
    '(((1 2))) (run* (x y) (unify x 1) (unify 2 y)))
  (test-equal (statement "goes through pairs and vectors")
    '(((1 (2) 3))) (run* (x y z) (unify `(,x #(a ,y) . 3) `(1 #(a (2)) . ,z))))
  (test-equal (statement "follows a chain of aliases")
    '(((7 7 7))) (run* (x y z) (unify x y) (unify z y) (unify z 7)))
  (test-equal (statement "of a variable with itself binds nothing")
    '(((_.0))) (run* (x) (unify x x)))
  (test-equal (statement "gives a variable one value")
    '() (run* (x) (unify (list x x) '(1 2))))
  (test-equal (statement "has the occurs check")
    '() (run* (x) (unify x `(1 #(,x)))))
  (test-equal (statement "sees a cycle through other variables")
    '() (run* (x y z) (unify x (list y)) (unify y (list z)) (unify z (list x))))
  (test-equal (statement "sees a cycle made within one call")
    '() (run* (x y) (unify (list x y) (list (list y) (list x))))))

(test-topic "unification"
  (test-unifier "==" ==)
  (test-unifier "===" ===)

  (test-equal "a pattern of new variables has the occurs check too"
    '() (run* (q) (fresh (h t) (== q (cons h t)) (== t q))))
  (test-equal "also when a new variable is repeated in the pattern"
    '() (run* (q) (fresh (h) (== (list q (list q)) (list h h)))))
  (test-equal "and when the pattern mentions the variable that it is bound to"
    '() (run* (q) (fresh (h) (== h (cons q h)))))
  (test-equal "a term that was ground in one branch need not be in the next"
    '(((_.0)))
    (run* (q) (fresh (x t)
                (== t (list x))
                (conde ((== x 1) (== q t) fail) ((== q t) (== x q)) (succeed)))))
  (test-equal "a failed clause leaves no binding behind"
    '(((_.0 3))) (run* (x y) (conde ((== (list x y y) '(1 2 3))) ((== y 3)))))
  (test-same-items "branches bind an older variable separately"
    '((((1 . a))) (((1 . b))) (((2 . a))) (((2 . b))))
    (run* (q) (fresh (x y)
                (== q (cons x y))
                (disj (== x 1) (== x 2))
                (disj (== y 'a) (== y 'b)))))

  (test-assert "atoms that are equal? unify"
    (unify? (list (string #\s) (expt 10 30) (/ 1 3) (sqrt 2) (make-rectangular 1 2) (u8vector 1))
            (list (string #\s) (expt 10 30) (/ 1 3) (sqrt 2) (make-rectangular 1 2) (u8vector 1))))
  (test-equal "atoms that only look alike do not"
    '(#f #f #f #f #f #f)
    (map unify? '(1 0.0 a #\a () #f) '(1.0 -0.0 "a" "a" #() ())))
  (test-assert "not-a-number is equal? to itself" (unify? +nan.0 (/ 0. 0.)))
  (test-equal "vectors of different lengths differ" '() (run* (x) (== (vector x) #(1 2))))
  (test-equal "a vector is not a list" '() (run* (x) (== (vector x) (list x))))
  (test-assert "empty vectors unify" (unify? (vector) (vector)))
  (test-equal "a part that was ground in an open term is whole in the answer, and in Scheme"
    '(((((1 2) 3 (4)) #((1 2) 3) 3)))
    (run* (l v n)
      (fresh (a b x)
        (== a '(1 2)) (== b '((4))) (== l `(,a ,x . ,b)) (== v (vector a x)) (== x 3)
        (project (l v) (== n (+ (length (car l)) (length (caddr l)) (- (vector-ref v 1) 3)))))))
  (test-equal "any Scheme value is a term"
    (list car the-eof-object *unspecified* #:key succeed)
    (value-of (q) (== q (list car the-eof-object *unspecified* #:key succeed))))
  (let ((text (string #\s)))
    (test-eq "an atom comes back as the same object" text (value-of (q) (== q text))))

  (test-equal "a registered record is compound"
    '(((1 2))) (run* (x y) (== (point x 2) (point 1 y))))
  (test-equal "it is rebuilt in an answer"
    (point 1 '_.0) (value-of (q) (fresh (x y) (== q (point x y)) (== x 1))))
  (test-equal "records of different types differ" '() (run* (x) (== (point x 2) (extent 1 2))))
  (test-equal "the occurs check looks inside it" '() (run* (x) (== x (point 1 (list x)))))
  (test-equal "so does absento" '() (run* (x) (absento 'k x) (== x (point 1 'k))))
  (test-equal "and =/=" '(((_.0) (=/= (_.0 1)))) (run* (x) (=/= (point x 2) (point 1 2))))
  (test-equal "any other record is an atom" '() (run* (x) (== (sealed x) (sealed 1))))
  (test-equal "which absento does not open" '((())) (run* () (absento 'k (sealed 'k))))

  (test-assert "a term that was given is not changed"
    (value-of (q) (fresh (x)
                    (let ((given (vector (list x) (point x x))))
                      (conj (== x 1)
                            (== given (vector '(1) (point 1 1)))
                            (project (x)
                              (== q (and (var? (car (vector-ref given 0)))
                                         (var? (point-y (vector-ref given 1)))))))))))
  (test-equal "var? knows variables from values"
    '(#t #f #f #f) (value-of (q) (fresh (x) (== q (map var? (list x (list x) '_.0 (vector))))))))
