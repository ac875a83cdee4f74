;;; (chrkanren debug), and what a person sees at the REPL.
(use-modules (chrkanren) (chrkanren debug) (chrkanren rules) (chrkanren search) (support harness)
             (ice-9 documentation) (ice-9 regex) (srfi srfi-1) (srfi srfi-64))

(define-constraint (leq a b))
(define-constraint (small n))
(define-rules
  (forall antisymmetry (a b) (forget (leq a b)) (forget (leq b a)) => (== a b))
  (forall check (n) (forget (small n)) (ground < n 10))
  (forall note (a) (leq a 0) => succeed))

(define-relation (bito b) "B is a bit." (conde [(== b 0)] [(== b 1)]))
(define-relation (forever) (conde [(forever)] [(forever)]))

(define (lines-of tool thunk . options)
  "Return what TOOL writes, without the places that depend on where this file is."
  (let ((text (call-with-output-string (lambda (port) (apply tool thunk #:port port options)))))
    (map string-trim-both
         (string-split (string-trim-right (regexp-substitute/global #f " at [^ ]*[0-9]" text 'pre 'post))
                       #\newline))))

(define (count-with text lines) (count (lambda (line) (string-contains line text)) lines))

(define (undocumented module-name)
  (filter symbol?
          (module-map (lambda (name variable)
                        (and (not (object-documentation (variable-ref variable))) name))
                      (resolve-interface module-name))))

(test-topic "debugging"
  (test-equal "a trace shows each store and the rule that changed it"
    '("{(leq _.0 1), (leq 1 _.0)}" "|-> antisymmetry, on (leq 1 _.0), (leq _.0 1)" "{}" "answer ((1))")
    (lines-of call-with-trace (lambda () (run* (q) (leq q 1) (leq 1 q)))))
  (test-equal "a trace shows failure" "fail"
    (last (lines-of call-with-trace (lambda () (run* () (leq 2 1) (leq 1 2))))))
  (test-assert "a trace gives the source line"
    (string-contains (with-output-to-string (lambda () (call-with-trace (lambda () (run* () (small 1))))))
                     "debugging.scm:9:"))
  (test-equal "watching changes no answer"
    (run* (a b) (bito a) (bito b) (leq a b) (leq b a))
    (call-with-trace (lambda () (run* (a b) (bito a) (bito b) (leq a b) (leq b a)))
                     #:port (%make-void-port "w")))

  (test-equal "a profile counts tries, firings and calls"
    '(("tries" "firings" "rule") ("3" "2" "check") ("calls" "relation") ("1" "bito"))
    (map string-tokenize (lines-of call-with-profile (lambda () (run* (q) (small q) (bito q))))))
  (test-assert "a profile is written when a limit stops the query"
    (string-contains
     (with-output-to-string
       (lambda ()
         (error-message
          (lambda ()
            (call-with-profile (lambda () (call-with-limits (lambda () (run 1 () (forever))) #:steps 50)))))))
     "forever"))

  (test-equal "an explanation names the guard"
    '("with the values ()" "(small 12) remains" "check: as (small n), it is stopped by (ground < n 10)")
    (lines-of call-with-explanations (lambda () (run* () (small 12)))))
  (test-equal "or the missing partner, the head that differs, or the history"
    '(4 1 1)
    (let ((lines (lines-of call-with-explanations (lambda () (run* () (leq 1 2) (leq 3 0))))))
      (list (count-with "stopped by (leq" lines)
            (count-with "does not match the head (leq a 0)" lines)
            (count-with "fired already" lines))))

  (test-equal "a tree marks firings, failures and answers"
    '(1 1 1 0)
    (let ((lines (lines-of write-search-tree (lambda () (run* (q) (bito q) (=/= q 0) (small q))))))
      (map (lambda (text) (count-with text lines)) '("check\\n" "\"fail\\n(=/= 0 0)\"" "\"((1))\"" "\"...\""))))
  (test-assert "a tree of an endless search is bounded, and marks what is unfinished"
    (let ((lines (lines-of write-search-tree (lambda () (run* () (forever))) #:nodes 20)))
      (and (= 20 (- (count-with "label=" lines) (count-with "\"...\"" lines)))
           (positive? (count-with "\"...\"" lines))
           (equal? (last lines) "}"))))

  (test-equal "things print readably"
    '("#<relation bito/1>" "#<constraint leq/2>" "#<goal (bito 1)>" "#<goal succeed>"
      "#<goal (fresh (x) (bito x))>")
    (map object->string (list bito leq (bito 1) succeed (fresh (x) (bito x)))))
  (test-equal "so do variables" '((("#<var _.1>")))
    (run* (q) (fresh (x) (== q (object->string x)))))
  (test-assert "and rules"
    (string-match "^#<rule antisymmetry at .*debugging.scm:8:2>$" (object->string (car (defined-rules)))))
  (test-equal "a relation keeps its docstring" "B is a bit." (object-documentation bito))
  (test-equal "every export has a docstring"
    '()
    (append-map undocumented
                (cons '(chrkanren)
                      (map (lambda (name) (list 'chrkanren name))
                           '(minikanren rules search debug lists numbers sets fd booleans synthesis
                             attributes domains stores saved-forms))))))
