;;; Searches that never suspend by themselves still stop at a limit, and starve no other branch.
(use-modules (chrkanren minikanren) ((chrkanren) #:select (conj disj)) (chrkanren search)
             (chrkanren tables) (srfi srfi-34) (srfi srfi-41) (srfi srfi-64)
             (support harness) (support techniques))

(defrel (loop x) (conj succeed (loop x)))
(defrel (ping x) (conj (== x x) (pong x)))
(defrel (pong x) (disj fail (ping x)))
(defrel (deepen x) (conj (deepen x) (symbolo x)))
(defrel (countdown n) (if (zero? n) succeed (countdown (- n 1))))
(defrel (doubling n) (if (zero? n) fail (disj (doubling (- n 1)) (doubling (- n 1)))))

(define-facts (number n) (map list (iota 1000)))
(define (failing-join)
  (fresh (a b c d) (number a) (number b) (number c) (number d) (== d 'none)))

(define (limit-met thunk . limits)
  (guard (stop ((search-limit-error? stop) (search-limit-error-limit stop)))
    (apply call-with-limits thunk limits)))

(define-syntax-rule (test-stops name (q) goal)
  (let ((search (lambda () (run* (q) goal))))
    (test-equal name
      '(steps steps)
      (list (limit-met search #:steps 100) (with-setting all-off (limit-met search #:steps 100))))))

(define-syntax-rule (test-stops-anywhere name (q) goal)
  (test-group name
    (test-stops "alone" (q) goal)
    (test-stops "beside itself" (q) (conde (goal) (goal)))
    (test-stops "as the test of conda" (q) (conda (goal) (succeed)))
    (test-stops "after the test of condu" (q) (condu ((== q q) goal) (succeed)))
    (test-stops "depth first" (q) (depth-first goal))
    (test-stops "in a table" (q) ((tabled (q) goal) q))))

(define-syntax-rule (test-fair name (q) goal)
  (test-equal name
    '((1) (1) (1))
    (list (run 1 (q) (conde (goal) ((fresh () (== q 1)))))
          (run 1 (q) (conde ((conda (goal) (succeed))) ((fresh () (fresh () (== q 1))))))
          (run 1 (q) (conde ((depth-first goal)) ((fresh () (== q 1))))))))

(test-topic "stopping"
  (test-stops-anywhere "a recursion with no fresh" (q) (loop q))
  (test-stops-anywhere "a mutual one" (q) (ping q))
  (test-stops-anywhere "one that is no tail call" (q) (deepen q))
  (test-stops-anywhere "a tree of calls that all fail" (q) (doubling 60))
  (test-stops-anywhere "a join that only fails" (q) (failing-join))
  (test-equal "time stops them too"
    '(seconds seconds)
    (list (limit-met (lambda () (run* (q) (loop q))) #:seconds 0.02)
          (limit-met (lambda () (run* (q) (failing-join))) #:seconds 0.02)))

  (test-fair "a recursion with no fresh gives way" (q) (loop q))
  (test-fair "so does a mutual one" (q) (ping q))

  (let ((long (scaled 200000 100)))
    (test-equal "a test that is made to give way keeps its bindings, or undoes them"
      '((1 then) (2 else))
      (run* (x outcome)
        (conde ((conda ((conj (== x 1) (countdown long)) (== outcome 'then)) (succeed)))
               ((conda ((conj (== x 1) (countdown long) (countdown long) fail))
                       ((== x 2) (== outcome 'else))))))))
  (test-equal "a join that limits stop between two failures loses no answer"
    '((0 999) (999 0))
    (let ((answers (run-stream (a b)
                     (disj (== a 0) (== a 5) (== a 999)) (number b)
                     (project (a b) (if (= (abs (- a b)) 999) succeed fail)))))
      (let again ()
        (let ((all (limit-met (lambda () (map car (stream->list answers))) #:steps 10)))
          (if (list? all) (sort all (lambda (a b) (< (car a) (car b)))) (again)))))))
