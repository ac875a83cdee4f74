;; The peer keeps this interpreter in a file of tests, which are not to run here.
(define-syntax test
  (syntax-rules ()
    [(_ . ignored) (begin)]))

(include-from-peer "test-quines.scm")
