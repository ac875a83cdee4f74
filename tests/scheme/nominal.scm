;;; Terms with binders: equality, freshness, answers, and their use with the other libraries.
(use-modules ((chrkanren search) #:select (call-with-limits copy-termo failso findallo))
             (chrkanren) (chrkanren fd) (chrkanren nominal) (chrkanren rules) (chrkanren sets)
             (chrkanren tables) (srfi srfi-1) (srfi srfi-9) (srfi srfi-64) (support harness))

(define-syntax-rule (count-answers (name ...) (x ...) goal ...)
  (length (run* () (fresh-nom (name ...) (fresh (x ...) goal ...)))))

(define-syntax-rule (test-once title names variables goal ...)
  (test-equal title 1 (count-answers names variables goal ...)))

(define-syntax-rule (test-never title names variables goal ...)
  (test-equal title 0 (count-answers names variables goal ...)))

(define-syntax-rule (test-shown title text query)
  (test-equal title text (object->string query)))

(define (with-names count proceed)
  (let more ((count count) (names '()))
    (if (zero? count) (proceed names) (fresh-nom (a) (more (- count 1) (cons a names))))))

(define-syntax-rule (with-two-lists count (as bs) goal ...)
  (with-names count (lambda (as) (with-names count (lambda (bs) (conj goal ...))))))

(define (nest names body) (fold (lambda (name body) `(lam ,(tie name body))) body names))

(define-record-type <edge> (edge from to) edge? (from edge-from) (to edge-to))
(register-term-type! <edge>)
(define-rules
  (forall (a b c d) (forget (== (edge a b) (edge c d)))
    => (conde ((== a c) (== b d)) ((=/= a c) (== a d) (== b c)))))

(define-tabled (exchangeso from to)
  (conde ((== from to))
         ((fresh-nom (a b)
            (fresh (body)
              (exchangeso from (tie a (tie b body)))
              (== to (tie b (tie a body))))))))
(define-tabled (new-nameo name) (fresh-nom (a) (== name a)))
(define-tabled (two-nameso x y) (new-nameo x) (disj-in-order (new-nameo y) (== y x)))
(define-tabled (equalo s t) (== s t))

(define-type-constraint charo char char?)
(define-type-constraint nameo name nom?)

(define (doubled n leaf a b bind)
  (if (zero? n) leaf (let ((t (doubled (- n 1) leaf a b bind))) (cons (bind a t) (bind b t)))))

(define depth (scaled 1000 20))

(test-topic "nominal"
  (test-equal "findallo keeps the names from outside its goal, and their freshness"
    '(((a)))
    (run* (q) (fresh-nom (a b)
                (fresh (x all first y)
                  (findallo x (disj (== x a) (hasho b x)) all)
                  (== all (list first y))
                  (disj (conj (== first a) (== y a) (== q 'a)) (== first b) (== y b))))))
  (test-equal "but the names of different answers differ"
    '() (run* () (fresh (x y) (findallo x (fresh-nom (a) (disj (== x a) (== x a))) (list y y)))))
  (test-equal "a copy has the same free names"
    '((())) (run* () (fresh-nom (a b) (fresh (x) (copy-termo (tie a (list a b x)) (tie a (list a b 1)))))))
  (test-group "equality"
    (test-never "names differ, even with one spelling" (a) (x) (== x a) (fresh-nom (a) (== x a)))
    (test-never "a name is of no other type" (a) () (disj (symbolo a) (== a 'a)))
    (test-once "renames a binder" (a b) () (== (tie a (list a 1)) (tie b (list b 1))))
    (test-never "captures no free name" (a b) () (== (tie a b) (tie b b)))
    (test-once "nested binders" (a b) () (== (tie a (tie b a)) (tie b (tie a b))))
    (test-once "an inner binder hides an outer" (a b) () (== (tie a (tie a a)) (tie a (tie b b))))
    (test-once "fills a hole" (a b) (x) (== (tie a x) (tie b b)) (== x a))
    (test-never "relates two holes" (a b) (x y) (== (tie a x) (tie b y)) (== x a) (== y a))
    (test-never "one hole on both sides" (a b) (x) (== (tie a x) (tie b x)) (== x (list a)))
    (test-never "the occurs check sees through a swap" (a b) (x) (== (tie a x) (tie b (list x))))
    (test-never "and through several" (a b c) (w x y z)
      (== (tie a w) (tie b x)) (== (tie b y) (tie c z)) (== (list w y) `((,z) (,x))))
    (test-once "aliasing may close a cycle of swaps" (a b c) (u v w x y z)
      (== (tie a u) (tie b v)) (== (tie b w) (tie c x)) (== (tie c y) (tie a z))
      (== (list v x z) (list w y u)) (== u a) (== w b))
    (test-once "waits for a binder's name" (a b) (x)
      (== (tie x (list x)) (tie b (list b))) (== x a))
    (test-never "and then decides" (a b) (x) (== (tie x b) (tie b b)) (== x a)))

  (test-group "freshness"
    (test-never "waits" (a) (x) (hasho a x) (== x (vector 1 a)))
    (test-once "a bound name is fresh" (a) (x) (hasho a (tie a x)) (== x a))
    (test-never "waits for its name" (a) (x) (hasho x (list a)) (== x a))
    (test-once "and for that of a binder" (a) (x) (hasho a (tie x a)) (== x a)))

  (test-group "a name that is not known yet"
    (test-never "is free in itself" () (x) (hasho x (list 1 x)))
    (test-never "also when aliased later" () (x y) (hasho x y) (== x y))
    (test-once "unless it binds itself" () (x) (hasho x (tie x x)))
    (test-equal "or is one of the binders above it" 3
      (count-answers (a b) (x y) (hasho x (tie a (tie b (tie y x))))))
    (test-never "above each of its places" (a b) (x) (hasho x (list (tie a x) (tie b x))))
    (test-equal "is fresh for its image only if the swap moves it" 2
      (count-answers (a b) (x y) (hasho x y) (== (tie a (tie b x)) (tie b (tie a y)))))
    (test-never "is of no built-in type" () (x)
      (hasho x 1) (disj (symbolo x) (numbero x) (stringo x) (infd x '(1 2))))
    (test-never "nor of a type that has no names" () (x) (hasho x 1) (disj (charo x) (seto x)))
    (test-once "but may be of one that has" (a) (x) (hasho x 1) (nameo x) (== x a))
    (test-never "nor is a binder a symbol" (a) (x)
      (symbolo x) (disj (== (tie x 1) (tie a 1)) (hasho a (tie x 1)) (absento 2 (tie x 1)))))

  (test-group "types of one's own"
    (test-never "hold of both sides of a swap" (a b) (x y)
      (== (tie a x) (tie b y)) (seto x) (charo y))
    (test-never "whichever comes first" (a b) (x y) (seto x) (charo y) (== (tie a x) (tie b y)))
    (test-once "and at once of all the images of one unknown" (a b c) (x y z)
      (== (tie b y) (tie a x)) (== (tie c z) (tie a x)) (seto y) (failso (charo z)))
    (test-shown "and an answer says so" "(((_.0) (char _.0) (char _.3) (hasho a.1 _.0) (swap ((b.2 a.1)) _.0 _.3)))"
      (run* (y) (fresh-nom (a b) (fresh (x) (== (tie a x) (tie b y)) (charo x))))))

  (test-group "=/= and absento"
    (test-never "=/= fails once the hole is filled" (a b) (x) (=/= (tie a x) (tie b b)) (== x a))
    (test-never "or when freshness makes the sides equal" (a b) (x)
      (=/= (tie a x) (tie b x)) (hasho a x) (hasho b x))
    (test-never "or an equation does" (a b) (x y)
      (=/= (tie a x) (tie b y)) (== (tie a x) (tie b y)))
    (test-never "or two ways of renaming agree" (a b c) (w x y z)
      (== (tie a x) (tie b y)) (== (tie b y) (tie c z)) (== (tie a x) (tie c w)) (=/= w z))
    (test-once "a bound name is absent" (a) () (absento a (tie a (list a))))
    (test-never "a free one is not" (a b) (x) (absento x (tie a (list b))) (== x b))
    (test-never "nor a renamed tie" (a b) () (absento (tie a a) (list (tie b (tie b b))))))

  (test-group "with other equalities and solvers"
    (test-once "sets of ties" (a b) () (== (set (tie a a)) (set (tie b b) (tie a a))))
    (test-once "a swap may leave a set as it is" (a b) (x)
      (== (tie a (tie b x)) (tie b (tie a x))) (== x (set a b)))
    (test-once "or an edge" (a b) () (== (tie a (tie b (edge a b))) (tie b (tie a (edge a b)))))
    (test-once "one open set under two binders" (a b) (r)
      (== (tie a (set* a 1 2 3 r)) (tie b (set* 3 2 1 b r))))
    (test-equal "domains" '(((1 1)) ((2 2)))
      (run* (x y) (fresh-nom (a b) (== (tie a x) (tie b y)) (infd x (range 1 2))))))

  (test-group "tables"
    (test-equal "a recursion that renames binders ends" '(1 2)
      (sort (delete-duplicates
             (map caar (run* (q)
                         (fresh-nom (a b)
                           (fresh (to)
                             (exchangeso (tie a (tie b a)) to)
                             (conde ((== to (tie a (tie b a))) (== q 1))
                                    ((== to (tie a (tie b b))) (== q 2))))))))
            <))
    (test-once "a new name is new each time it is read" () (x y)
      (new-nameo x) (new-nameo y) (=/= x y))
    (test-equal "one name twice is no instance of two names"
      2 (count-answers () (x y) (two-nameso x y)))
    (test-once "one call serves other names" (a b) ()
      (equalo (tie a a) (tie b b)) (fresh-nom (a b) (fresh (x) (equalo x a) (== x a) (=/= x b))))
    (test-never "an answer brings its swaps" (a b) (x y)
      (equalo (tie a x) (tie b y)) (== x a) (== y a)))

  (test-group "answers"
    (test-shown "show names, swaps and freshness"
      "((((tie a.0 _.1) (tie b.2 _.3)) (hasho b.2 _.1) (swap ((a.0 b.2)) _.1 _.3)))"
      (run* (s t) (fresh-nom (a b) (fresh (x y) (== s (tie a x)) (== t (tie b y)) (== s t)))))
    (test-shown "leave out what concerns only hidden names and variables" "((((tie a.0 _.1))))"
      (run* (t) (fresh-nom (a b) (fresh (x y) (== t (tie a x)) (== t (tie b y))))))
    (test-shown "keep a hidden variable that is constrained"
      "((((tie a.0 _.1)) (=/= (_.3 1)) (hasho b.2 _.1) (swap ((a.0 b.2)) _.1 _.3)))"
      (run* (t) (fresh-nom (a b) (fresh (x y) (== t (tie a x)) (== t (tie b y)) (=/= y 1)))))
    (let ((t (caaar (run* (t) (fresh-nom (a b) (== t (tie a (list a b))))))))
      (test-assert "can be taken apart"
        (and (tie? t) (nom? (tie-name t)) (equal? (tie-name t) (car (tie-body t)))))
      (test-once "and used in another query" (c) () (== t (tie c (list c (cadr (tie-body t))))))))

  (test-group "mistakes"
    (test-raises "tie needs a name" ("tie" "fresh-nom" "x") (tie 'x 1))
    (test-raises "also through a variable" ("tie" "fresh-nom" "1")
      (count-answers (a) (x) (== (tie x 2) (tie a 2)) (== x 1)))
    (test-raises "so does hasho" ("hasho" "fresh-nom" "x") (run* () (hasho 'x 1))))

  (test-group "deep nests"
    (test-once "==" () () (with-two-lists depth (as bs) (== (nest as as) (nest bs bs))))
    (test-never "=/=" () () (with-two-lists depth (as bs) (=/= (nest as as) (nest bs bs))))
    (test-once "around holes" () (x y)
      (with-two-lists depth (as bs) (== (nest as x) (nest bs y)) (== x as) (== y bs)))
    (test-once "with shared parts" () ()
      (with-two-lists 100 (as bs)
        (apply == (map (lambda (names) (fold (lambda (a t) (tie a (list a t t))) 0 names))
                       (list as bs)))))
    (for-each
     (lambda (title goal)
       (test-equal (string-append "with parts that are shared under different binders: " title)
         1 (call-with-limits (lambda () (count-answers (a b) (x y) (goal a b x y))) #:seconds 60)))
     '("known" "unknown" "in sets" "hasho" "=/=")
     (list (lambda (a b x y) (== (doubled 40 1 a b tie) (doubled 40 1 b a tie)))
           (lambda (a b x y) (conj (== (doubled 40 x a b tie) (doubled 40 y b a tie)) (== x 1)))
           (lambda (a b x y)
             (== (tie a (set (doubled 40 1 a b tie))) (tie b (set (doubled 40 1 b a tie)))))
           (lambda (a b x y) (conj (hasho a (doubled 40 x a b tie)) (== x b)))
           (lambda (a b x y) (=/= (doubled 40 a a b tie) (doubled 40 a b a tie)))))
    (test-equal "with many names for one unknown, each of which counts" '(0 0 1)
      (map (lambda (value)
             (count-answers (c) (x)
               (with-names depth (lambda (as)
                                   (conj (apply conj (map (lambda (a) (hasho a x)) (append as as)))
                                         (== x (value as c)))))))
           (list (lambda (as c) (first as)) (lambda (as c) (last as)) (lambda (as c) c))))
    (test-once "with sets between the binders" () ()
      (with-two-lists (scaled 100 10) (as bs)
        (== (fold (lambda (a t) (tie a (set a t))) 0 as)
            (fold (lambda (b t) (tie b (set t b))) 0 bs))))))
