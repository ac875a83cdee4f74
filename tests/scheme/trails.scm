;;; Inside `depth-first', the store and variables change in place.  Nothing else may notice.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren search)
             (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support random) (support techniques))

;; Indexes on values and on variables, a history, and constraints that bindings file again.
(define-constraint (cell key value))
(define-constraint (add key amount))
(define-constraint (drop key))
(define-constraint (link from to))
(define-constraint (seen key value))
(define-constraint (churn n))
(define-rules
  (forall (k) (forget (link k k)))
  (forall (k v n) (forget (add k n) (cell k v)) => (cell k (+ v n)))
  (forall (k n) (forget (add k n)) => (cell k n))
  (forall (k v) (forget (drop k) (cell k v)))
  (forall (k) (forget (drop k)))
  (forall (a b v) (link a b) (cell a v) => (seen b v))
  (forall (k v) (seen k v) (forget (seen k v)))
  (forall (k) (seen k 7) => fail)
  (forall () (forget (churn 0)))
  (forall (n) (forget (churn n)) => (add (modulo n 16) 8) (churn (- n 1))))

(define variable-count 5)

(define (random-term)
  (if (chance? 0.5) (between 0 15) (list (random variable-count))))

(define (random-step)
  (one-of (5 `(add ,(random-term) ,(between 1 3)))
          (2 `(drop ,(random-term)))
          (2 `(link ,(random-term) ,(random-term)))
          (2 `(== (,(random variable-count)) ,(random-term)))
          (1 `(=/= ,(random-term) ,(random-term)))
          (1 `(churn ,(between 1 80)))))

(define (random-goal depth)
  (define (part) (random-goal (- depth 1)))
  (if (zero? depth)
      (if (chance? 0.15) '(fail) `(conj ,@(several 1 3 (random-step))))
      (one-of (3 `(conj ,(part) ,(part)))
              (4 `(disj ,(part) ,(part)))
              (1 `(conda ,(part) ,(part) ,(part)))
              (1 `(onceo ,(part))))))

(define (random-query)
  (let* ((search (lambda () `(depth-first (conj ,(random-goal 3) ,(random-goal 3)))))
         (start `(conj ,@(several 0 25 (random-step)))))
    `(conj ,start
           ,(one-of (2 (search))
                    (2 `(conj ,(random-goal 1) ,(search)))
                    (2 `(conj ,(search) ,(random-goal 1)))
                    (1 `(disj ,(search) ,(search)))
                    (1 `(conj (onceo ,(search)) ,(search)))
                    (2 `(conda (conj ,(search) (fail)) (fail) ,(search)))))))

(define (goal-of form variables)
  (define (term part) (if (pair? part) (list-ref variables (car part)) part))
  (let goal ((form form))
    (match form
      (('fail) fail)
      (('conj . parts) (apply conj (map goal parts)))
      (('disj . parts) (apply disj (map goal parts)))
      (('conda test then else) (conda ((goal test) (goal then)) ((goal else))))
      (('onceo part) (onceo (goal part)))
      (('depth-first part) (depth-first (goal part)))
      ((name . terms)
       (apply (assq-ref `((add . ,add) (drop . ,drop) (link . ,link) (churn . ,churn)
                          (== . ,==) (=/= . ,=/=))
                        name)
              (map term terms))))))

(define (answers-of form setting)
  (with-setting setting
    (run 40 (q) (fresh (a b c d e)
                  (== q (list a b c d e))
                  (goal-of form (list a b c d e))))))

(define (fits-in? bytes thunk)
  (with-exception-handler (const #f)
    (lambda () (call-with-limits thunk #:bytes bytes))
    #:unwind? #t))

(test-topic "trails"
  (test-equal "a failed search leaves older variables and constraints as they were"
    '((_.0 (cell 1 2)))
    (run* (x)
      (add 1 2)
      (conda ((depth-first (membero x '(1 2)) (add x 1) fail)) (succeed))))
  (test-equal "a commitment inside a search does not reach the branch that waits outside"
    '(later)
    (run* (x)
      (conda ((depth-first (onceo (membero x '(1 2))) fail)) ((== x 'later)))))
  (test-equal "each answer has its own store, whether it is shown at once or goes on"
    '(((1 (cell 1 3)) (2 (cell 1 4))) ((1 (cell 1 13)) (2 (cell 1 14))))
    (let ((search (lambda (x) (depth-first (membero x '(1 2)) (project (x) (add 1 x))))))
      (list (run* (x) (add 1 2) (search x))
            (run* (x) (add 1 2) (search x) (add 1 10)))))
  (test-equal "a long computation under one choice runs in steady memory, and is undone"
    '((later (cell 1 2)))
    (fits-in? 8000000
              (lambda ()
                (run* (q)
                  (add 1 2)
                  (depth-first (conde ((churn (scaled 400000 300)) fail) ((== q 'later))))))))
  (test-property "the same answers in the same order as with persistent states" (scaled 300 3)
    (lambda ()
      (let ((form (random-query)))
        (list (agreement (answers-of form '(trailing)) (answers-of form all-on) form))))))
