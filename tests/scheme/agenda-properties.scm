;;; On random rules that wait their turn, the engine fires just as the naive model does.
(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-64) (support harness) (support model)
             (support programs) (support random) (support techniques))

;; Whichever order these fire in, the result is the same.  The log shows the order of the others.
(define preamble
  '((define-constraint (a k n)) (define-constraint (b k n)) (define-constraint (c k n))
    (define-constraint (drop k)) (define-constraint (note item)) (define-constraint (log items))
    (define-constraint (batch p q r))
    (define-rules
      (forall (k n) (drop k) (forget (b k n)))
      (forall (k n) (drop k) (forget (c n k)))
      (forall (k) (forget (drop k)))
      (forall (item items) (forget (note item)) (forget (log items)) => (log (cons item items)))
      (forall (p q r) (forget (batch p q r)) => (a p q) (drop p) (b p r) (c r q)))))

(define (maybe-forgotten head) (if (chance? 0.35) `(forget ,head) head))
(define (inner-heads wrap)
  `(,(wrap `(,(pick '(a b c)) ,(pick '(k k n 1 j)) m))
    ,@(one-of (4 '())
              (1 '((ground < m n)))
              (1 '((entailed (== m n))))
              (1 `((,(pick '(b c)) m i))))))

;; Only a rule that uses up an `a' or a `b' posts a `c', so every program ends.
(define (random-rule number)
  (let* ((first (maybe-forgotten `(,(pick '(a a b)) k n)))
         (aggregate (one-of (1 '())
                            (1 `((sum-of total m ,@(inner-heads identity))))
                            (1 `((all-of total m ,@(inner-heads maybe-forgotten))))))
         (sum? (assq 'sum-of aggregate))
         (absence (if (chance? 0.5) `((none-of ,@(inner-heads identity))) '())))
    `(forall (k n m i j l total)
       ,first
       ,@(if (chance? 0.3) (list (maybe-forgotten `(,(pick '(a b c)) k l))) '())
       ,@(shuffle (append aggregate absence))
       ,@(if (and sum? (chance? 0.5)) '((ground > total 1)) '())
       ,@(one-of (2 `((priority ,(between -1 1))))
                 (2 `((ground number? n) (priority ,(if sum? '(- n total) 'n))))
                 (2 (if (null? (append aggregate absence)) '((priority 0)) '())))
       => (note (list ,number k n ,(if (null? aggregate) 0 'total)))
       ,@(if (eq? (car first) 'forget)
             (several 0 1 (one-of (2 '(c k n)) (1 '(conde ((c n 1)) ((drop n))))))
             (several 0 1 '(drop k))))))

(define (random-program) `(,@preamble (define-rules ,@(map random-rule (iota (between 1 3))))))

(define (random-goal)
  (define (term) (pick '(0 1 1 2 x y)))
  (one-of (6 `(,(pick '(a b c)) ,(term) ,(term)))
          (2 `(drop ,(term)))
          (2 `(batch ,(term) ,(term) ,(term)))
          (2 `(== ,(pick '(x y)) ,(term)))
          (1 `(conde (,(random-goal)) (,(random-goal))))))

(define (canonical answers)
  (define (in-any-order items) (sort (map object->string items) string<?))
  (in-any-order (map (lambda (answer) (cons (car answer) (in-any-order (cdr answer)))) answers)))

(define (engine-against-model)
  (define program (random-program))
  (define (verdicts engine goals)
    (let ((query `(run* (x y) ,@goals)))
      (match (model-answers program query 1000)
        (#f '(skipped))
        (expected
         (append-map (lambda (query)
                       (map (lambda (setting)
                              (agreement (canonical expected)
                                         (canonical (with-setting setting (engine query)))
                                         (last program) query setting))
                            (list all-on all-off)))
                     (list query `(run* (x y) (depth-first ,@goals))))))))
  (call-with-program (module-using '(chrkanren) '(chrkanren rules) '(chrkanren search)) program
    (lambda (engine) (verdicts engine `((log '()) ,@(several 4 8 (random-goal)))))))

(test-topic "agenda properties"
  (test-property "the engine and the model fire the same matches in the same order"
    (scaled 12 2) engine-against-model))
