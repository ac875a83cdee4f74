;;; Why a query has no answer, why a constraint is in one, and conflicts among labelled goals.
(use-modules (chrkanren) (chrkanren debug) (chrkanren fd) (chrkanren lists) (chrkanren search)
             (chrkanren rules) (chrkanren sets) (chrkanren tables)
             ((chrkanren minikanren) #:select (conda defrel project))
             (ice-9 regex) (srfi srfi-1) (srfi srfi-64) (support harness))

(define (lines-in text)
  (string-split (string-trim-right
                 (regexp-substitute/global #f " at [^ ]*:[0-9]+|[^ \n]*:[0-9]+: " text 'pre 'post))
                #\newline))

(define-syntax-rule (report form) (lines-in (with-output-to-string (lambda () form))))
(define-syntax-rule (quietly (keyword part ...)) (keyword part ... #:port (%make-void-port "w")))
(define-syntax-rule (clash form) (map string-trim (cdr (member "The clash:" (report form)))))
(define (count-with text lines) (count (lambda (line) (string-contains line text)) lines))

(define-constraint (leq a b))
(define-constraint (parent a b) #f)
(define-constraint (ancestor a b))
(define-constraint (countdown n))
(define-rules
  (forall impossible (a b) (forget (leq a b)) (ground > a b) => fail)
  (forall duplicate (a b) (leq a b) (forget (leq a b)))
  (forall transitive (a b c) (leq a b) (leq b c) => (leq a c))
  (forall direct (a b) (parent a b) => (ancestor a b))
  (forall indirect (a b c) (parent a b) (ancestor b c) => (ancestor a c))
  (forall tick (n) (forget (countdown n)) (ground > n 0) => (countdown (- n 1))))

(defrel (typeo e t)
  (conde ((numbero e) (== t 'integer))
         ((fresh (a) (== e `(zero? ,a)) (== t 'boolean) (typeo a 'integer)))
         ((fresh (c a b) (== e `(if ,c ,a ,b)) (typeo c 'boolean) (typeo a t) (typeo b t)))))
(defrel (naturalo n) (conde ((== n 'z)) ((fresh (m) (== n `(s ,m)) (naturalo m)))))
(defrel (muddleo x y z) (== (list x y) '(1 2)) (== z 3) (numbero y) (== (list z y) '(3 4)))
(defrel (pickyo x) (numbero x) (=/= x 1) (=/= x 2) (== x 2))
(define-tabled (smallo n) (conde ((== n 1)) ((== n 2))))
(define (same a b) (== a b))

(define (numbered goals) (map cons (iota (length goals)) goals))
(define (with-variables count proceed)
  (let more ((count count) (xs '()))
    (if (zero? count) (proceed xs) (fresh (x) (more (- count 1) (cons x xs))))))

(test-topic "why"
  (test-equal "a query with an answer has no report" '(#f (""))
    (list (why-not (x) (leq 1 x)) (report (why-not (x) (leq 1 x)))))
  (test-equal "the goals at fault, as written" '((leq 5 x) (leq x y) (leq y 3))
    (quietly (why-not (x y z) (leq 5 x) (leq z 777) (leq x y) (leq -888 y) (leq y 3))))
  (test-equal "the firings that lead to a failing rule"
    '("These goals have no answer together:" "  (leq 5 x)" "  (leq x 3)"
      "The clash:" "  the rule impossible, on (leq 5 3)" "  The rule's body fails."
      "What led to it:" "  (leq 5 x)" "  (leq x 3)" "  the rule transitive, on (leq 5 x), (leq x 3)"
      "  (leq 5 3)")
    (report (why-not (x y) (leq 5 x) (leq y 7) (leq x 3))))
  (test-assert "each with its place"
    (string-match "why.scm:[0-9]+:2: the rule impossible"
                  (with-output-to-string (lambda () (why-not () (leq 2 1))))))
  (test-equal "only the bindings that lead to the clash"
    '("(== (3 2) (3 4))" "2 is not 4." "What led to it:" "(== (x y) (1 2))")
    (clash (why-not (x y z) (muddleo x y z))))
  (test-equal "through aliases"
    '("(== 1 2)" "1 is not 2." "What led to it:" "(== z y)" "(== y 1)")
    (clash (why-not (x y z) (== x y) (== z y) (== z 1) (== y 2))))
  (test-equal "only the built-in constraint that is contradicted"
    '("(== x 2)" "This contradicts (=/= x 2)." "What led to it:" "(=/= x 2)")
    (clash (why-not (x) (pickyo x))))
  (test-equal "two types, absence, and a circular term"
    '("This contradicts (symbolo x)." "This contradicts (absento a x)."
      "A term would have to contain itself.")
    (map cadr (list (clash (why-not (x) (symbolo x) (numbero x)))
                    (clash (why-not (x y) (absento 'a x) (== x (list y)) (== y 'a)))
                    (clash (why-not (x) (== x (list x)))))))
  (test-equal "goals that Scheme code makes" '("(== 1 2)" "1 is not 2." "What led to it:" "(== x 1)")
    (clash (why-not (x) (apply conj (map same (list x x) '(1 2))))))
  (test-equal "the calls of the branch that came furthest"
    '("Inside the calls:" "  (typeo (if (zero? 1) 2 (zero? 4321)) t)" "  (typeo (zero? 4321) integer)"
      "The clash:" "  (== integer boolean)" "  integer is not boolean." "What led to it:"
      "  (== t integer)")
    (member "Inside the calls:" (report (why-not (t) (typeo '(if (zero? 1) 2 (zero? 4321)) t)))))
  (test-equal "a test that fails is not the reason" "(== 1 2)"
    (car (clash (why-not (x) (conda ((muddleo 1 2 x)) ((== 1 2)))))))

  (test-equal "a rule that waits its turn"
    '("the rule too-heavy, on (limit 5), (sum-of 7), (priority 1)" "The rule's body fails."
      "What led to it:" "(limit 5)")
    (call-with-rule-scope
     (lambda ()
       (define-constraint (load n))
       (define-constraint (limit n))
       (define-rules
         (forall too-heavy (total n most) (priority 1) (sum-of total n (load n)) (limit most)
           (ground > total most) => fail))
       (clash (why-not () (load 3) (load 4) (limit 5))))))

  (test-equal "a domain is empty"
    '("(<fd x 3)" "This leaves a domain empty.  It began with x in 6..9." "What led to it:"
      "(infd x y #<domain 0..9>)" "(plusfd x y 15)")
    (clash (why-not (x y) (infd x y (range 0 9)) (plusfd x y 15) (<fd x 3))))
  (test-equal "labelling finds no values"
    '("the making of the answer"
      "Every goal has run, but no choice of values satisfies all the constraints." "What led to it:"
      "(infd x y z (1 2))" "(=/=fd x y)" "(=/=fd y z)" "(=/=fd x z)")
    (clash (why-not (x y z) (infd x y z '(1 2)) (=/=fd x y) (=/=fd y z) (=/=fd x z))))
  (test-equal "a Scheme test" '("(> 1 2)" "This test leads to fail.")
    (clash (why-not (x) (== x 1) (project (x) (if (> x 2) succeed fail)))))
  (test-equal "no library shows its inner rules"
    '(("(membero 3 (1 2))" "This does not hold." "What led to it:" "(== x 3)")
      ("(smallo 3)" "This does not hold." "What led to it:" "(== x 3)")
      ("(== #(set 1 x) #(set 2 #(set)))" "This does not hold."))
    (list (clash (why-not (x) (== x 3) (membero x '(1 2))))
          (clash (why-not (x) (== x 3) (smallo x)))
          (clash (why-not (x) (== (set-cons 1 x) (set 2))))))

  (test-equal "a trial that is endless is tried again" '((== k 1) (== k 2))
    (quietly (why-not (n k) (== n 'z) (naturalo n) (== k 1) (== k 2) #:steps 500)))
  (test-equal "a list that may not be minimal says so"
    '("  without (== n 'z), the search was given up" "  without (== n 1), the query raises an error")
    (map (lambda (lines) (cadr (member "The list may not be minimal:" lines)))
         (list (report (why-not (n) (== n 'z) (fresh () (naturalo n) fail) #:steps 500))
               (report (why-not (n) (== n 1) (project (n) (== (+ n 1) 5)))))))
  (test-raises "a limit around it still acts" ("limit")
    (call-with-limits (lambda () (why-not (n) (== n 'z) (fresh () (naturalo n) fail))) #:steps 5000))
  (test-raises "an error of the whole query is raised" ("+")
    (why-not (n) (== n (+ n 1))))
  (test-equal "long reports fit on a screen, and say what they leave out" '((#t 2) (#t 2))
    (map (lambda (lines) (list (< (length lines) 60) (count-with "are left out" lines)))
         (list (report (why (countdown 0) () (countdown 100)))
               (report (why-not () (typeo (fold (lambda (_ e) `(if (zero? 0) 1 ,e)) 'x (iota 30))
                                          'integer))))))

  (test-equal "the derivation of a constraint"
    '("(ancestor al cy)" "  by the rule indirect" "    (parent al bo)" "    (ancestor bo cy)"
      "      by the rule direct" "        (parent bo cy)")
    (report (why (ancestor 'al 'cy) (q) (parent 'al 'bo) (parent 'xen 'yul) (parent 'bo 'cy))))
  (test-equal "with its bindings"
    '("(ancestor al x)" "  by the rule direct" "    (parent al x)" "  (== x bo)")
    (report (why (ancestor 'al 'bo) (x) (parent 'al x) (== x 'bo))))
  (test-equal "whether it is in the answer" '(#t #f #f #f)
    (list (quietly (why (ancestor 'al who) (who) (parent 'al 'bo)))
          (quietly (why (ancestor 'bo 'al) () (parent 'al 'bo)))
          (quietly (why (countdown 1) () (countdown 2)))
          (quietly (why (ancestor 'al 'bo) () (parent 'al 'bo) fail))))
  (test-equal "both write DOT" '(("digraph why {" 5 "}") ("digraph why {" 2 "}"))
    (map (lambda (lines) (list (car lines) (count-with "->" lines) (last lines)))
         (list (report (why-not (x) (leq 5 x) (leq x 3) #:format 'dot))
               (report (why (ancestor 1 2) () (parent 1 2) #:format 'dot)))))
  (test-raises "a bad format" ("#:format" "png") (why-not () fail #:format 'png))
  (test-raises "not a constraint" ("constraint" "typeo") (why (typeo 1 2) () succeed))

  (test-equal "a conflict against a background" '((((0 1 3))))
    (run* (labels)
      (fresh (x y z)
        (infd x y z (range 0 9))
        (conflicto (numbered (list (<fd x 3) (<fd y x) (=/=fd z 4) (<fd 1 y))) labels))))
  (test-equal "none if the goals can hold" '(() ())
    (list (run* (x labels) (conflicto (numbered (list (== x 1) (numbero x))) labels))
          (run* (labels) (conflicto '() labels))))
  (test-equal "one that only labelling finds, with the domains among the goals" '((((0 2 3 4))))
    (run* (labels)
      (fresh (x y z)
        (conflicto (numbered (list (=/=fd x y) (<=fd 1 x) (=/=fd y z) (infd x y z '(1 2)) (=/=fd x z)))
                   labels))))
  (test-equal "goals with choices, which leave no trace" '(((_.0 (0 2 3))))
    (run* (x labels)
      (conflicto (numbered (list (membero x '(1 2)) (=/= x 3) (=/= x 1) (=/= x 2))) labels)))
  (test-equal "each branch has its own" '(((1 (1))) ((2 (0))))
    (run* (x labels)
      (depth-first (membero x '(1 2)) (conflicto (numbered (list (== x 1) (== x 2))) labels))))
  (test-equal "a few among many take steps in proportion" '((((0 1 2))))
    (let ((count (scaled 2000 50)))
      (call-with-limits
       (lambda ()
         (run* (labels)
           (with-variables count
             (lambda (xs)
               (conflicto `((0 . ,(== (car xs) (cadr xs)))
                            ,@(map (lambda (x) (cons 'spare (=/= x 0))) xs)
                            (1 . ,(== (car xs) 1))
                            ,@(map (lambda (x) (cons 'spare (numbero x))) xs)
                            (2 . ,(== (cadr xs) 2)))
                          labels)))))
       #:steps (* 40 count))))
  (test-raises "an entry that is no goal" ("conflicto" "(a . 1)")
    (run* (labels) (conflicto '((a . 1)) labels))))
