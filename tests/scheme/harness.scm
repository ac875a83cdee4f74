;;; The harness lets no failure through.
(use-modules (srfi srfi-64) (support harness))

(define-syntax-rule (outcome test ...)
  (catch 'quit
    (lambda () (with-output-to-string (lambda () (test-topic "inner" test ...))))
    (lambda (key passed?) (if passed? 'passes 'fails))))

(test-topic "harness"
  (test-eq "a right value" 'passes (outcome (test-equal "right" #f #f)))
  (test-eq "a wrong value" 'fails (outcome (test-assert "right" #t) (test-equal "wrong" 1 2)))
  (test-eq "an exception where #f is expected" 'fails
    (outcome (test-assert "right" #t) (test-equal "raises" #f (error "unexpected"))))
  (test-eq "an expected exception" 'passes
    (outcome (test-raises "raises" ("expected") (error "expected"))))
  (test-eq "no test at all" 'fails (outcome #t)))
