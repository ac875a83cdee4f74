;;; A query binds another's variables for itself alone, in any thread, however many have gone before.
(use-modules (chrkanren) (chrkanren search) (support harness)
             (ice-9 threads) (srfi srfi-1) (srfi srfi-41) (srfi srfi-64))

;; More than the engine has numbers for its queries.
(define many (scaled 9000 20))

(define (bind-often x)
  "Whether each of many queries finds X to be a variable that it may bind, and not one of its own."
  (every (lambda (i) (equal? (run 1 (r) (== x i)) '(((_.0))))) (iota many)))

(define (suspended-streams x)
  (list-tabulate many (lambda (i)
                        (let ((answers (run-stream (r) (== x i) (disj succeed (== r x)))))
                          (stream-car answers)
                          answers))))

(define-syntax-rule (in-a-thread expression) (join-thread (begin-thread expression)))

(test-topic "ownership"
  (test-equal "inner queries in another thread leave the outer variable unbound"
    '(((_.0 #t)))
    (run* (x ok) (project (x) (== ok (in-a-thread (bind-often x))))))
  (test-equal "and so do those of par-map"
    '(((mine (#t #t))))
    (run* (x ok) (project (x) (== ok (par-map bind-often (list x x))) (== x 'mine))))
  (test-equal "a suspended stream's variable is still its own"
    '(#t (((_.0)) ((mine))))
    (let* ((shown #f)
           (answers (run-stream (x) (begin (set! shown x) succeed) (disj succeed (== x 'mine)))))
      (stream-car answers)
      (let ((ok (bind-often shown))) (list ok (stream->list answers)))))
  (test-equal "any number of streams may be suspended at once"
    '(((_.0 #t)))
    (run* (x ok)
      (project (x)
        (== ok (every (lambda (answers i) (equal? (stream->list answers) `(((_.0)) ((,i)))))
                      (in-a-thread (suspended-streams x))
                      (iota many)))))))
