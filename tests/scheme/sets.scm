;;; Finite sets: their terms, equality, operations and answers.
(use-modules (chrkanren) (chrkanren rules) (chrkanren sets)
             ((chrkanren search) #:select (copy-termo))
             ((rnrs bytevectors) #:select (u8-list->bytevector))
             (srfi srfi-1) (srfi srfi-9) (srfi srfi-64) (support harness))

(define-syntax-rule (count-answers (x ...) goal ...)
  (length (run* (x ...) goal ...)))

(define-syntax-rule (test-once name (x ...) goal ...)
  (test-equal name 1 (count-answers (x ...) goal ...)))

(define-syntax-rule (test-never name (x ...) goal ...)
  (test-equal name '() (run* (x ...) goal ...)))

(define-syntax-rule (sets-of (s) goal ...)
  (map (lambda (answer) (sort (set->list (caar answer)) <)) (run* (s) goal ...)))

(define (numbers from count) (list->set (iota count from)))

(define (ordinal n arrange)
  "The set of all smaller ordinals, whose size as a tree is exponential in N."
  (list->set (fold (lambda (_ smaller) (cons (list->set (arrange smaller)) smaller)) '() (iota n))))

(define-record-type <labelled> (labelled content) labelled? (content content))
(register-term-type! <labelled>)

(define-record-type <edge> (edge from to) edge? (from edge-from) (to edge-to))
(register-term-type! <edge>)
(define-rules
  (forall (a b c d) (forget (== (edge a b) (edge c d)))
    => (conde ((== a c) (== b d)) ((=/= a c) (== a d) (== b c)))))

(define size (scaled 10000 50))

(test-topic "sets"
  (test-group "terms"
    (test-equal "set" #(set 1 #(set 2 #(set))) (set 1 2))
    (test-equal "set*" #(set 1 #(set 2 rest)) (set* 1 2 'rest))
    (test-equal "set* of a rest alone" set-nil (set* set-nil))
    (test-equal "set-tail" (list 'rest set-nil) (map set-tail (list (set* 1 2 'rest) (set 1))))
    (test-equal "set?" '(#t #t #f #f #f) (map set? (list (set) (set 1) '(set) #(set 1) #())))
    (test-equal "set->list drops repeats" (list 2 (set 1 3) 1)
      (set->list (list->set (list 2 (set 1 3) 1 2 (set 3 1)))))
    (test-raises "list->set needs a list" ("list->set" "proper list") (list->set '(1 . 2)))
    (test-raises "set->list needs a set" ("set->list" "Not a set") (set->list '(1)))
    (test-raises "and all of it" ("set->list" "not known") (set->list (set* 1 '_.0)))
    (test-raises "a circular set" ("circular")
      (let ((end (set 1)))
        (vector-set! end 2 (set* 2 3 end))
        (set->list (set* 4 end)))))

  (test-group "the type"
    (test-equal "is shown" '(((_.0) (set _.0))) (run* (s) (seto s)))
    (test-equal "passes to the rest" '(((_.0) (set _.0))) (run* (r) (seto (set* 1 2 r))))
    (test-never "excludes other types" (x) (numbero x) (seto x))
    (test-never "excludes a bad rest" (s) (== s (set* 1 'junk)))
    (test-never "is required of every operand" (x)
      (disj (ino 1 x) (not-ino 1 x) (uniono x x x) (not-uniono (set) (set) x) (disjointo (set) x)
            (not-disjointo x x) (subseto (set) x) (intersectiono (set) x (set))
            (differenceo (set) x (set)))
      (== x '(1))))

  (test-group "equality"
    (test-once "ignores order and repeats at any depth" ()
      (== (labelled (set 1 `(,(set 2 3)) 1)) (labelled (set `(,(set 3 2 2)) 1))))
    (test-never "tells apart what only looks alike" ()
      (disj (== (set 1) (set 1.0)) (== (set '(1 . 2)) (set #(1 2))) (== (set (set)) (set))
            (== (set '(1 2)) (set '(2 1))) (== (set (labelled 1)) (set #(1)))))
    (test-once "compares atoms with equal?" ()
      (== (set "a" (expt 10 30)) (set (expt 10 30) (string #\a))))
    (test-once "binds nothing between equal sets" (x y r) (== (set* x y r) (set* y x y r)))
    (test-equal "finds each permutation once" 120
      (count-answers (a b c d e) (== (set a b c d e) (numbers 0 5))))
    (test-same-items "finds each rest once" '((3) (1 3) (2 3) (1 2 3))
      (sets-of (r) (== (set* 1 2 r) (set 3 2 1))))
    (test-equal "gives two open sets a common rest"
      `(((,(set* 2 '_.0) ,(set* 1 '_.0)) (set _.0)))
      (run* (r s) (== (set* 1 r) (set* 2 s))))
    (test-equal "lets a shared element be in either rest, or neither" 27
      (count-answers (r s) (== (set* 1 2 3 r) (set* 3 1 2 s))))
    (test-equal "puts into a shared rest what one side lacks" `(((,(set* 2 '_.0)) (set _.0)))
      (run* (r) (== (set* 1 3 r) (set* 3 2 1 r))))
    (test-never "has an occurs check through elements" (r)
      (disj (== r (set* r r)) (ino r r) (ino (labelled (set* 1 r)) r))))

  (test-group "disequality"
    (test-never "fails on equal open sets" (r) (=/= (set* 1 2 r) (set* 2 1 r)))
    (test-never "fails once the rest makes them equal" (r) (=/= r (set* 1 r)) (ino 1 r))
    (test-once "waits as one answer" (x y) (=/= (set x 1) (set y 2)))
    (test-once "is quick on open sets with much in common" (r s)
      (=/= (apply set* `(,@(iota 20) ,r)) (apply set* `(,@(reverse (iota 20)) ,s))))
    (test-equal "is shown though both sides have a hidden variable" '(((_.0) (=/= (_.0 1))))
      (delete-duplicates (run* (q) (fresh (hidden) (=/= (set hidden q) (set hidden 1))))))
    (test-once "is left out if it cannot affect the answer" (q)
      (fresh (x y) (=/= (set x y) (set x 1)))))

  (test-group "absento"
    (test-once "does not count the rests of a set, or its tag" ()
      (absento (set 2) (set 1 2)) (absento (set) (set 1)) (absento 'set (set (set))))
    (test-never "finds the set, an element or a part of one" ()
      (disj (absento (set 2 1) (set 1 2)) (absento (set 2) (set 1 (set 2)))
            (absento 2 (set 1 (list 2))) (absento (set) (list (set)))))
    (test-once "lets an unknown rest be the part" (r) (absento (set 2) (set* 1 r)) (== r (set 2)))
    (test-never "but not hold it" (r) (absento (set 2) (set* 1 r)) (ino (list (set 2)) r))
    (test-equal "waits on a rest" '(((_.0) (absento a _.0))) (run* (r) (absento 'a (set* 1 r))))
    (test-equal "is not implied by the absence of a rest"
      2 (length (cdar (run* (x) (absento (set 2) x) (absento (set 1 2) x))))))

  (test-group "operations"
    (test-same-items "ino" '(((1)) ((2))) (run* (x) (ino x (set 1 2 1))))
    (test-equal "ino opens a variable" `(((,(set* 1 '_.0)) (set _.0))) (run* (s) (ino 1 s)))
    (test-equal "and repeats no answer by doing so" 2
      (count-answers (s) (ino 1 s) (subseto (set 2 3) s) (subseto s (set 1 2 3 4))))
    (test-equal "uniono" `(((,(set 2 1 3)))) (run* (u) (uniono (set 2 1) (set 1 3) u)))
    (test-equal "each cover once" 27 (count-answers (a b) (uniono a b (set 1 2 3))))
    (test-same-items "each subset once" '(() (1) (2) (1 2)) (sets-of (s) (subseto s (set 1 2 1))))
    (test-same-items "differenceo backwards" '((1) (1 2))
      (sets-of (s) (differenceo s (set 2) (set 1))))
    (test-once "not-uniono" () (not-uniono (set 1) (set 2) (set 3 4)))
    (test-once "not-disjointo" () (not-disjointo (set 1 2) (set 2 1)))
    (test-assert "a cycle of inclusions ends"
      (pair? (run* (a b c) (subseto a b) (subseto b c) (subseto c a) (ino 1 a) (ino 2 b)))))

  (test-group "answers"
    (test-equal "show what waits, once"
      '(((_.0 _.1 _.2) (disjointo _.0 _.1) (not-ino 1 _.2) (set _.0) (set _.1) (set _.2)
         (uniono _.0 _.1 _.2)))
      (run* (a b c)
        (uniono a b c) (uniono a b c) (disjointo a b) (disjointo b a) (not-ino 1 c) (not-ino 1 c)))
    (test-equal "unify sets that cannot differ" '(((_.0 _.0) (set _.0)))
      (run* (a b) (subseto a b) (subseto b a)))
    (test-equal "and empty those that can hold nothing" `(((,(set) _.0) (set _.0)))
      (run* (a b) (subseto a b) (disjointo a b)))
    (test-once "keep a disequality that can hold" (a b) (subseto a b) (=/= a b))
    (test-never "look inside other terms" (a b)
      (=/= (list (set (labelled a))) (list (set (labelled b)))) (subseto a b) (subseto b a))
    (test-never "prove that union associates" (a b c ab bc left right)
      (uniono a b ab) (uniono ab c left) (uniono b c bc) (uniono a bc right) (=/= left right))
    (test-never "prove that intersection distributes" (a b c bc ab ac left right)
      (uniono b c bc) (intersectiono a bc left)
      (intersectiono a b ab) (intersectiono a c ac) (not-uniono ab ac left))
    (test-once "do not prove that difference commutes" (a b left right)
      (differenceo a b left) (differenceo b a right) (=/= left right)))

  (test-group "elements with an equality of their own"
    (test-once "==" () (== (set (edge 1 2) 3) (set 3 (edge 2 1) (edge 1 2))))
    (test-never "=/=" () (=/= (set (edge 1 2)) (set (edge 2 1))))
    (test-once "ino" () (ino (edge 1 2) (set (edge 2 1) (edge 1 2))))
    (test-never "disjointo" () (disjointo (set (list (edge 1 2))) (set (list (edge 2 1)))))
    (test-equal "differenceo" `(((,(set 3))))
      (run* (s) (differenceo (set (edge 1 2) 3) (set (edge 2 1)) s)))
    (test-equal "a rule that equates a list with an atom" '()
      (call-with-rule-scope
       (lambda ()
         (define-rules (forall (n) (forget (== `(twice ,n) 4)) => (== n 2)))
         (run* () (disjointo (set 4) (set '(twice 2))))))))

  (test-group "elements that are equal? but hash apart in Guile"
    (for-each (lambda (a b) (test-once (object->string a) () (== (set a 0) (set 0 b))))
              (list #vu8(1 2) "ab" (make-shared-array "xab" (lambda (i) (list (+ i 1))) 2))
              (list (u8-list->bytevector '(1 2)) (string #\a #\b) "ab")))

  (test-group "a long open set"
    (define (holding s items) (apply conj (map (lambda (item) (ino item s)) items)))
    (define (listed-by query)
      (map (lambda (answer)
             (let next ((s (caar answer)))
               (if (and (set? s) (= (vector-length s) 3))
                   (cons (vector-ref s 1) (next (vector-ref s 2)))
                   '())))
           query))
    (test-equal "lists each element once, in the order of their goals" (list (iota size))
      (listed-by (run* (s) (holding s (append (iota size) (iota size))))))
    (test-equal "has its own elements in each branch"
      (list (append (iota 40) '(a b)) (append (iota 40) '(b a)))
      (listed-by (run* (s) (holding s (iota 40))
                   (disj-in-order (holding s '(a b a)) (holding s '(b a b))))))
    (test-equal "and in a copy" (list (append (iota 40) '(b a)))
      (listed-by (run* (t) (fresh (s) (holding s (iota 40)) (copy-termo s t)
                             (ino 'a s) (holding t '(b a))))))
    (test-equal "grows by other goals too" (list `(,@(iota 40) ,(set 1 2) a))
      (listed-by (run* (s) (holding s `(,@(iota 40) ,(set 1 2) a 39 ,(set 2 1) a)))))
    (test-never "heeds what it must lack" (s) (not-ino 45 s) (holding s (iota 50)))
    (test-equal "offers each element to an unknown" 41
      (count-answers (x s) (holding s (iota 40)) (ino x s)))
    (test-once "has a tail that repeats none" (s)
      (holding s (iota 40)) (ino 'a s) (== s (set* 'a (numbers 0 40))))
    (test-equal "may share its tail with another" (list (append (iota 40) '(a 3 b)))
      (listed-by (run* (s) (fresh (tail t)
                             (== s (apply set* (append (iota 40) (list tail))))
                             (== t (apply set* (append (iota 40 100) (list tail))))
                             (ino 'a s) (ino 3 t) (ino 'b s) (ino 'b t) (ino 3 s))))))

  (test-group "large ground sets"
    (let ((low (numbers 0 (* 2 size))) (high (numbers size (* 2 size))))
      (test-once "==" () (== low (list->set (reverse (iota (* 2 size))))))
      (test-once "=/=" () (=/= low high))
      (test-equal "ino" (* 2 size) (count-answers (x) (ino x low)))
      (test-once "not-ino" () (not-ino -1 low))
      (test-once "uniono" () (uniono high low (numbers 0 (* 3 size))))
      (test-once "intersectiono" () (intersectiono low high (numbers size size)))
      (test-once "differenceo" () (differenceo low high (numbers 0 size)))
      (test-once "subseto" () (subseto (numbers size size) high))
      (test-once "disjointo" () (disjointo (numbers 0 size) high))
      (test-equal "a first few subsets" 3 (length (run 3 (s) (subseto s low))))
      (test-equal "an unknown rest" 2 (count-answers (r) (== (set* 1 r) low))))
    (test-once "with shared parts" () (== (ordinal 40 identity) (ordinal 40 reverse)))))
