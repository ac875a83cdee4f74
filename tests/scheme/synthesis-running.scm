;;; Programs as procedures and as source, booleans in the notation, and `#:refute'.
(use-modules (chrkanren search) (chrkanren synthesis) (support harness)
             (ice-9 match) (srfi srfi-1) (srfi srfi-64))

(define types
  '((data bool (True) (False))
    (data nat (Z) (S nat))
    (data list (Nil) (Cons nat list))
    (data lists (Last) (More list lists))
    (data tree (Leaf) (Node tree list tree))
    (data shape (Tip) (Fork shape shape))
    (data colour (Red) (Black))
    (data box (Box (-> nat nat)))
    (data wide (Wide nat nat nat nat bool))))

(define inc '(define inc (-> nat nat) (lambda (n) (S n))))

(define (as-procedure helpers type program)
  (program->procedure (append types helpers) 'f type program))

(define (as-source helpers type program)
  "The procedure that the source gives, after it is printed and read in a module of its own."
  (let ((text (object->string (program->scheme (append types helpers) 'f type program))))
    (eval (call-with-input-string text read) (make-fresh-user-module))))

(define (test-gives name output helpers type program . inputs)
  (test-equal name (list output output)
    (map (lambda (make) (apply (make helpers type program) inputs)) (list as-procedure as-source))))

(define (test-identity name type input output)
  (test-gives name output (list inc) `(-> ,type ,type) '(lambda (x) x) input))

(define length-program '(lambda (l) (match l ((Cons h t) (S (f t))) ((Nil) (Z)))))
(define size (as-procedure '() '(-> list nat) length-program))

(define (differing reference inputs)
  "A refuter that knows REFERENCE on INPUTS."
  (lambda (candidate)
    (any (lambda (x) (and (not (equal? (candidate x) (reference x))) `((,x) ,(reference x))))
         inputs)))

(define (on-nats helpers examples . options)
  (apply synthesize (cons '(data nat (Z) (S nat)) helpers) 'f '(-> nat nat) examples options))

;; A helper that agrees with the examples below, and never returns on a number above 1.
(define (stuck body)
  `((define stuck (-> nat nat)
      (lambda (n) (match n ((Z) 5) ((S p) (match p ((Z) 3) ((S q) ,body))))))))
(define stuck-examples '(((0) 5) ((1) 3)))

(test-topic "synthesis-running"
  ;; The notation
  (test-identity "a natural may be of any size" 'nat (expt 10 30) (expt 10 30))
  (test-identity "constructors and shorthand mix" 'list '(Cons (S 1) #((Z))) #(2 0))
  (test-identity "a boolean" 'bool '(False) #f)
  (test-identity "a list of lists" 'lists #(#() #(1 2)) #(#() #(1 2)))
  (test-identity "a list in a tree" 'tree '(Node (Leaf) (Nil) (Leaf)) '(Node (Leaf) #() (Leaf)))
  (test-identity "a tree is not written as a list" 'shape #(#()) '(Fork (Tip) (Tip)))
  (test-identity "only True and False are booleans" 'colour '(Red) '(Red))
  (test-identity "a helper keeps its name" 'box '(Box inc) '(Box inc))
  (test-equal "any other function is a procedure"
    7 (match ((as-procedure '() '(-> nat box) '(lambda (n) (Box (lambda (m) n)))) 7)
        (('Box procedure) (procedure 0))))
  (test-equal "examples and helpers may have booleans"
    '(lambda (b1) (flip b1))
    (synthesize `(,@types (define flip (-> bool bool)
                            (lambda (b) (match b ((True) #f) ((False) #t)))))
                'f '(-> bool bool) '(((#t) #f) ((#f) (True)))))
  (test-raises "a boolean for another type" ("#t is not of type colour")
    (synthesize types 'f '(-> colour nat) '(((#t) 0))))

  ;; Translation
  (test-gives "recursion" 3 '() '(-> list nat) length-program #(4 5 6))
  (test-equal "on a long list" 100000 (size (make-vector 100000 0)))
  (test-gives "no inputs" #(1 0) '() '(-> list) '(lambda () (Cons (S (Z)) (Cons (Z) (Nil)))))
  (test-gives "a match on a boolean" #f '() '(-> bool bool)
              '(lambda (b) (match b ((False) (True)) ((True) (False)))) #t)
  (test-gives "a match on a call" 4 (list inc) '(-> nat nat)
              '(lambda (n) (match (inc n) ((Z) n) ((S p) (match (inc p) ((Z) n) ((S q) (S p)))))) 3)
  (test-gives "many fields" '(Wide 4 3 2 1 #t) '() '(-> wide wide)
              '(lambda (w) (match w ((Wide a b c d e) (Wide d c b a e)))) '(Wide 1 2 3 4 #t))
  (test-gives "a helper's name as an input" 2 (list inc) '(-> (-> nat nat) nat)
              '(lambda (g) (g (g (Z)))) 'inc)
  (test-gives "a procedure as an input" #(1 0) '() '(-> (-> list list) list list)
              '(lambda (g l) (g (Cons (Z) l)))
              (lambda (items) (list->vector (reverse (vector->list items)))) #(1))
  (test-gives "a procedure that is given a helper" 11 (list inc) '(-> (-> (-> nat nat) nat) nat)
              '(lambda (g) (g inc)) (lambda (procedure) (procedure 10)))
  (test-gives "constants, and other names for functions" #(4 9)
              `(,inc (define next (-> nat nat) inc) (define three nat 3))
              '(-> nat list)
              '(lambda (n) (Cons (next three) (Cons ((lambda (three) three) n) (Nil)))) 9)
  (test-gives "names that mean something else in Scheme" #(2 1)
              '((define cons (-> nat nat) (lambda (if) (S if)))
                (define read-list (-> list list) (lambda (define) (Cons 2 define))))
              '(-> list list)
              '(lambda (car)
                 (match car ((Nil) car) ((Cons let let*) (read-list (Cons (cons let) let*)))))
              #(0))
  (test-gives "of two binders alike, the first counts" 1 '() '(-> nat nat nat)
              '(lambda (x x) x) 1 2)
  (test-equal "the source begins with the program, and has no unused helper"
    '((define (f l) (if (null? l) 0 (let ((t (cdr l))) (+ (f t) 1)))) #f)
    (match (program->scheme (cons inc types) 'f '(-> list nat) length-program)
      (('let () first rest ... _) (list first (assq 'inc (map cadr rest))))))

  ;; Errors
  (test-raises "an input of the wrong type" ("not of type nat" "-1") (size #(-1)))
  (test-raises "a Scheme list for a vector" ("not of type list" "(1 2)") (size '(1 2)))
  (test-raises "too many inputs" ("f takes 1 inputs, not 2") (size #() #()))
  (test-raises "a circular input" ("circular")
    (let ((endless (list 'Cons 0 #f)))
      (set-car! (cddr endless) endless)
      (size endless)))
  (test-raises "a procedure that returns the wrong type" ("not of type nat" "soon")
    ((as-source '() '(-> (-> nat nat) nat) '(lambda (g) (g (Z)))) (const 'soon)))
  (test-raises "no program" ("found none") (as-procedure '() '(-> nat nat) #f))
  (test-raises "a hole" ("unknown variable _.0 in program f")
    (as-source '() '(-> nat nat) '(lambda (n) _.0)))
  (test-raises "an ill-typed program" ("not of type (-> nat list)")
    (as-source '() '(-> nat list) '(lambda (n) n)))
  (test-raises "a program that may not end" ("structurally")
    (as-source '() '(-> nat nat) '(lambda (n) (f n))))

  ;; Refutation
  (test-equal "counterexamples lead to the function"
    (scaled '(4 10) '(8 19))
    (let ((reference (scaled (lambda (n) (quotient n 2)) (lambda (n) (max 0 (- n 1))))))
      (map (as-procedure '() '(-> nat nat)
                         (on-nats '() '(((0) 0)) #:refute (differing reference (iota 8))))
           '(9 20))))
  (test-equal "no example is needed to start"
    '(lambda (n1) (S n1)) (on-nats '() '() #:refute (differing 1+ (iota 4))))
  (test-equal "an accepted program is the first"
    '(lambda (n1) n1) (on-nats '() '(((0) 0)) #:refute (const #f)))
  (test-eq "#:size still holds" #f (on-nats '() '() #:size 2 #:refute (differing 1+ (iota 4))))
  (test-eq "#:seconds covers all the rounds"
    #f (let ((n 0))
         (on-nats '() '() #:seconds 0.05 #:refute (lambda (_) (set! n (+ n 1)) `((,n) ,n)))))
  (test-eq "and a candidate that never returns"
    #f (on-nats (stuck '(stuck n)) stuck-examples #:seconds 0.2 #:refute (lambda (f) (f 2))))
  (test-raises "one that fills the stack is an error" ("stack overflowed" "(stuck n1)")
    (on-nats (stuck '(S (stuck n))) stuck-examples #:refute (lambda (f) (f 2))))
  (test-raises "a caller's limit reaches the caller" ("limit" "steps")
    (call-with-limits
     (lambda () (on-nats '() '() #:refute (differing (lambda (n) (* n n)) (iota 6))))
     #:steps 1000))
  (test-raises "an example that is not new" ("((0) 0)" "already an example")
    (on-nats '() '((((Z)) 0)) #:refute (const '((0) 0))))
  (test-raises "a contradiction" ("((0) 1)" "contradict")
    (on-nats '() '(((0) 0)) #:refute (const '((0) 1))))
  (test-raises "an answer that is no example" ("#:refute must return" "#t")
    (on-nats '() '() #:refute (const #t)))
  (test-raises "a refuter that is no procedure" ("#:refute" "5") (on-nats '() '() #:refute 5)))
