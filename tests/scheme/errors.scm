;;; An exception that is printed while it is still in flight says where in the query it was raised.
(use-modules (chrkanren) (chrkanren lists) (chrkanren search) (chrkanren tables)
             (ice-9 control) (ice-9 exceptions) (ice-9 regex) (ice-9 threads)
             (srfi srfi-1) (srfi srfi-41) (srfi srfi-64) (support harness))

(define (printed key arguments)
  (call-with-output-string (lambda (port) (print-exception port #f key arguments))))

(define (report-of thunk)
  "Return what Guile prints when nobody handles the exception of THUNK, less the positions."
  (let/ec return
    (with-throw-handler #t thunk
      (lambda (key . arguments)
        (return (regexp-substitute/global #f " at [^ ]*:[0-9]+:[0-9]+|[^ ]*:[0-9]+:[0-9]+: "
                                          (printed key arguments) 'pre 'post))))))

(define-syntax-rule (lines-of expression)
  (cdr (string-split (string-trim-right (report-of (lambda () expression))) #\newline)))

(define-syntax-rule (path-of expression)
  (remove (lambda (line) (or (string-prefix? " " line) (string-prefix? "Hint" line)))
          (lines-of expression)))

(define-syntax-rule (test-hint name words expression)
  (let* ((report (report-of (lambda () expression)))
         (hint (and=> (string-contains report "Hint: ") (lambda (at) (substring report at)))))
    (test-equal name words (if (and words hint (string-contains hint words)) words hint))))

(define (raised-by thunk) (with-exception-handler identity thunk #:unwind? #t))

(define-constraint (price n))
(define-constraint (order n))
(define-constraint (checked x))
(define-constraint (unshowable x) (+ x 1))
(define-rules
  (forall positive-price (n) (forget (price n)) (ground > n 0))
  (forall take-order (n) (order n) => (priceo n))
  (forall inner-query (x) (checked x) (ground invertible? x))
  (forall same-box (a b) (forget (== (vector 'box a) (vector 'box b))) (ground < a b) => fail))

(define-relation (inverso n m) (project (n) (== m (/ 1 n))))
(define-relation (priceo n) (price n))
(define-relation (shopo n) (conde [(== n 'none)] [(order n)]))
(define-relation (lefto n) (inverso n 1))
(define-relation (righto n) (inverso n 1))
(define-relation (eithero n) (conde [(== n 1) (lefto n)] [(== n 0) (righto n)]))
(define-relation (countdowno n)
  (fresh (m) (inverso n m) (project (n) (countdowno (- n 1))) (== m m)))
(define-relation (raiseo thunk) (project (thunk) (== 1 (thunk))))
(define-tabled (tabled-inverso n m) (project (n) (== m (/ 1 n))))

(define (invertible? n) (pair? (run 1 (m) (inverso n m))))
(define (plain-nexto n m) (fresh (k) (== k n) (== m (+ k 1))))
(define (eager-nexto n m) (== m (+ n 1)))

(test-topic "errors"
  (test-equal "a relation is named with the expression and its values"
    '("In the relation inverso" "  (/ 1 n)" "    n = 0" "Reached from the query" "  (inverso 0 q)")
    (lines-of (run* (q) (inverso 0 q))))
  (test-equal "a guard is named with its constraint, through tail calls and rule bodies"
    '("In the rule positive-price" "  in a guard, while trying (price \"12\")"
      "  (> n 0)" "    n = \"12\""
      "Reached from the relation priceo" "  (price n)"
      "Reached from the rule take-order" "  (priceo n)"
      "Reached from the relation shopo" "  (order n)"
      "Reached from the query" "  (shopo \"12\")")
    (lines-of (run* () (shopo "12"))))
  (test-equal "a waiting caller shows the values that it still holds"
    '("Reached from the query" "  (inverso q 1)" "    q = 0")
    (take-right (lines-of (run* (q) (== q 0) (inverso q 1) (numbero q))) 3))
  (test-equal "a woken rule is traced to the goal that woke it"
    '("Reached from the query" "  (== q 'free)" "    q = free")
    (take-right (lines-of (run* (q) (price q) (== q 'free) (symbolo q))) 3))
  (test-equal "a tail call that the query has never made is ruled out"
    '("In the relation inverso" "Reached from the relation righto"
      "Reached from the relation eithero" "Reached from the query")
    (path-of (run* () (eithero 0))))
  (test-equal "where two tail calls could have led there, neither is claimed"
    '("In the relation inverso" "Reached from the relation eithero" "Reached from the query")
    (path-of (run* () (eithero 1) (eithero 0))))
  (test-equal "a recursion is cut short"
    '("In the relation inverso" "Reached from the relation countdowno"
      "Reached from the relation countdowno" "Reached from the relation countdowno"
      "... and 298 more" "Reached from the query")
    (path-of (run* () (countdowno 300))))
  (test-equal "a goal form is named after the procedure around it"
    '("In a goal of plain-nexto" "Reached from the query")
    (path-of (run* (q) (plain-nexto 1 q))))
  (test-assert "a procedure that raises is traced to its definition"
    (member "  eager-nexto is defined" (lines-of (run* (q) (eager-nexto q q)))))

  (test-equal "nested queries"
    '("In the relation inverso" "Reached from the query"
      "Reached from the rule inner-query" "Reached from the query")
    (path-of (run* () (checked 0))))
  (test-equal "a trial of =/="
    '("In the rule same-box" "Reached from the query")
    (path-of (run* () (=/= (vector 'box 1) (vector 'box 'one)))))
  (let ((usual '("In the relation inverso" "Reached from the query")))
    (test-equal "a lazy stream" usual (path-of (stream-car (run-stream (q) (inverso 0 q)))))
    (test-equal "a depth-first search" usual (path-of (run* (q) (depth-first (inverso 0 q)))))
    (test-equal "a thread" usual
      (join-thread (call-with-new-thread (lambda () (path-of (run* (q) (inverso 0 q))))))))
  (test-equal "a table"
    '("In the relation tabled-inverso" "Reached from the query")
    (path-of (run* (q) (tabled-inverso 0 q))))
  (test-equal "showing an answer is no relation's fault"
    '("In the query") (path-of (run* (q) (inverso 1 1) (unshowable q))))
  (test-assert "a limit says what was running"
    (string-contains
     (report-of (lambda () (call-with-limits (lambda () (run* () (countdowno -1))) #:steps 500)))
     "In the relation"))
  (test-assert "a circular value is cut short"
    (< (string-length
        (report-of (lambda () (let ((ring (circular-list 1 2))) (run* () (eager-nexto ring 1))))))
       1000))

  (test-hint "a bound variable" "(project (k) ...)" (run* (q) (plain-nexto 1 q)))
  (test-hint "an unbound variable" "q is not fully known" (run* (q) (== 1 (+ q 1))))
  (test-hint "a variable inside a list" "(project (q) ...)"
    (run* (q) (== q 1) (== 1 (apply + (list q 2)))))
  (test-hint "a relation's arity" "(inverso n m)" (run* (q) (inverso q)))
  (test-hint "a test as a goal" "(if test succeed fail)" (run* (q) (project (q) (var? q))))
  (test-hint "an effect as a goal" "Add succeed" (run* (q) (when (pair? q) succeed)))
  (test-hint "a list of goals" "(apply conj goals)" (run* (q) (map numbero (list q))))
  (test-hint "a list without a quote" "(list a b)" (run* (q) (fresh (a b) (== q (a b)))))
  (test-hint "a relation as a function" "not a value" (run* (q) (== q (+ 1 (priceo 1)))))
  (test-hint "a variable without fresh" "introduce it with fresh"
    (eval '(run* (q) (== q (list nowhere))) (current-module)))
  (test-hint "an undefined relation" "define nowhereo"
    (eval '(run* (q) (nowhereo q)) (current-module)))
  (test-hint "a macro without its import" "conda is in (chrkanren minikanren)"
    (eval '(run* (q) (conda ((== q 1)) ((== q 2)))) (current-module)))
  (test-hint "one that binds names" "fresh-nom is in (chrkanren nominal)"
    (eval '(run* (q) (fresh-nom (a) (== q a))) (current-module)))
  (test-hint "a relation without its import" "<fd is in (chrkanren fd)"
    (eval '(run* (q) (<fd q 1)) (current-module)))
  (test-hint "a missing import outside a query" "why-not is in (chrkanren debug)"
    (eval '(why-not (q) fail) (current-module)))
  (for-each (lambda (form)
              (test-raises "run without its count" ("count" "missing") (eval form (current-module))))
            '((run (x) (== x 1)) (run (x y) (== x y)) (run () succeed)))
  (test-equal "a count may be a call" '(((1 1)))
    (let ((items '(a))) (run (length items) (x y) (== x 1) (== y x) succeed)))
  (test-equal "and or or over goals warns, with the form that was meant"
    '("(conj (== x 1) (== x 2))" "(disj (price x) fail)" "(conj (fresh () fail) fail)" #f #f)
    (map (lambda (goal)
           (let ((text (call-with-output-string
                         (lambda (port)
                           (parameterize ((current-warning-port port))
                             (eval `(lambda () (run* (x) ,goal)) (current-module)))))))
             (and=> (string-match "write (.*)\n" text) (lambda (found) (match:substring found 1)))))
         '((and (== x 1) (== x 2)) (or (price x) fail) (failso (and (fresh () fail) fail))
           (or (and (var? x) (== x 1)) fail) (== x (and (pair? x) 1)))))
  (test-hint "none where variables are not to blame" #f (run* (q) (inverso 0 q)))

  (for-each (lambda (object)
              (test-eq "a handler receives the object that was raised" object
                (raised-by (lambda () (run* () (raiseo (lambda () (raise-exception object))))))))
            (list 42 (list 'a) (make-exception-with-message "mine")))
  (test-equal "and the key and arguments that were thrown" '(mine 1 2)
    (catch #t (lambda () (run* () (raiseo (lambda () (throw 'mine 1 2))))) list))
  (test-equal "a query goes on after a handler that has printed and returned" '((()))
    (with-exception-handler (lambda (object) (printed '%exception (list object)) 1)
      (lambda () (run* () (raiseo (lambda () (raise-exception 'ask #:continuable? #t)))))))
  (test-equal "an exception that was caught inside a query prints as it does outside"
    `(((,(error-message (lambda () (error "plain"))))))
    (run* (q) (== q (error-message (lambda () (error "plain")))))))
