;;; `depth-first': Prolog's order inside, and fairness outside.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren search)
             (ice-9 match) (srfi srfi-1) (srfi srfi-41) (srfi srfi-64)
             (support harness) (support programs) (support random) (support searches)
             (support streams))

(defrel (nevero) (fresh () (nevero)))
(defrel (naturalo n) (conde ((== n 'z)) ((fresh (m) (== n `(s ,m)) (naturalo m)))))
(defrel (bitso n bits)
  (if (zero? n)
      (== bits '())
      (fresh (bit rest)
        (== bits (cons bit rest))
        (conde ((== bit 0)) ((== bit 1)))
        (bitso (- n 1) rest))))
(defrel (count-downo n)
  (conda ((== n 0))
         (succeed (fresh (m) (conda ((== m (- n 1)))) (project (m) (count-downo m))))))

(define-constraint (token x))
(define-constraint (spend) #f)
(define-constraint (digits n))
(define-rules
  (forall (x) (forget (token x) (spend)))
  (forall () (forget (digits 0)))
  (forall (n) (forget (digits n)) => (conde (succeed) (succeed)) (digits (- n 1))))

(define (limit-reached thunk . limits)
  (with-exception-handler search-limit-error-limit
    (lambda () (apply call-with-limits thunk limits) #f)
    #:unwind? #t))

(define (as-multiset answers) (sort (map object->string answers) string<?))

(define (in-depth query)
  (match query
    (('run count names . goals) `(run ,count ,names (depth-first ,@goals)))
    (('run* names . goals) `(run* ,names (depth-first ,@goals)))))

(define (on-random-searches verdict)
  "Ask VERDICT about the model's answers, the engine, and the query, for some random queries."
  (let ((program (random-relations)))
    (call-with-program
        (module-using '(chrkanren) '(chrkanren search)
                      '((chrkanren minikanren) #:select (defrel matche conda condu onceo)))
        program
      (lambda (engine)
        (several 4 4
          (let ((query (random-search)))
            (match (ordered-answers program query 1500)
              (#f 'skipped)
              (expected (verdict expected (lambda (query) (map car (engine query)))
                                 program query)))))))))

(test-topic "depth-first"
  (test-equal "Prolog's order, through relations"
    '((1 a) (1 b) (2 a) (2 b) (3 a) (3 b))
    (run* (x y) (depth-first (membero x '(1 2 3)) (membero y '(a b)))))
  (test-equal "through goals that Scheme makes"
    '(1 2 3)
    (run* (x) (depth-first (apply disj (list (fresh () (fresh () (== x 1))) (membero x '(2 3)))))))
  (test-equal "an endless clause hides the later ones"
    '(z (s z) (s (s z))) (run 3 (q) (depth-first (conde ((naturalo q)) ((== q 'later))))))
  (test-equal "but starves no branch outside"
    '(1) (run 1 (q) (conde ((depth-first (nevero))) ((== q 1)))))
  (test-same-items "outside branches do not see its bindings"
    '(1 2 3 4 5)
    (run* (x) (conde ((depth-first (membero x '(1 2)))) ((depth-first (membero x '(3 4))))
                     ((== x 5)))))
  (test-same-items "its answers are states of their own"
    '((1 1) (1 c) (2 2) (2 c))
    (run* (x y) (depth-first (membero x '(1 2))) (membero y (list x 'c))))
  (test-same-items "a later choice does not bind what an earlier answer left open"
    '((first late) (second early))
    (run* (x y)
      (depth-first (conde ((== x 'first)) ((== x 'second) (== y 'early))))
      (count-downo 200)
      (conda ((== y 'late)) (succeed))))
  (test-equal "built-in constraints are undone"
    '(1 a)
    (run* (x) (depth-first (conde ((symbolo x) fail) ((=/= x 1) fail) (succeed))
                           (membero x '(1 a)))))
  (test-equal "the store is undone"
    '(a (b (token 1)))
    (run* (q) (token 1) (depth-first (conde ((spend) (== q 'a)) ((== q 'b))))))
  (test-equal "rule bodies are depth first too"
    '(done) (run 1 (q) (depth-first (digits (scaled 50000 300))) (== q 'done)))
  (test-equal "it nests"
    '((1 a) (1 b) (2 a) (2 b))
    (run* (x y) (depth-first (depth-first (membero x '(1 2))) (depth-first (membero y '(a b))))))
  (test-equal "its answers can be read lazily"
    '((((0 0))) (((0 1))) (((1 0))))
    (stream->list 3 (run-stream (q) (depth-first (bitso 2 q)))))
  (test-equal "its memory follows the depth, not the number of branches"
    'steps
    (limit-reached (lambda () (run 1 (q) (depth-first (bitso 60 q) fail)))
                   #:bytes 2000000 #:steps (scaled 3000000 5000)))
  (test-equal "nor the number of commitments"
    #f
    (limit-reached (lambda ()
                     (run 1 () (depth-first (conde (succeed) (succeed))
                                            (count-downo (scaled 500000 500)))))
                   #:bytes 2000000))
  (test-equal "a search with no calls in it can be stopped"
    'steps
    (limit-reached
     (lambda ()
       (eval `(run 1 () (depth-first ,@(make-list 60 '(conde (succeed) (succeed))) fail))
             (current-module)))
     #:steps 1000))
  (test-assert "a view shows the open choices"
    (let ((search (start-search (q) (depth-first (conde ((nevero)) ((== q 'later)))))))
      (search-step! search)
      (string-contains (object->string (search-stream search)) "(quote later)")))

  (test-property "a naive Prolog's answers, in its order" (scaled 40 4)
    (lambda ()
      (parameterize ((prolog-order? #t) (rare-forms '(conda condu onceo depth-first)))
        (on-random-searches
         (lambda (expected engine program query)
           (agreement expected (engine (in-depth query)) program query))))))
  (test-property "the interleaving search's answers, wherever it is used" (scaled 40 4)
    (lambda ()
      (parameterize ((rare-forms '(conda depth-first depth-first depth-first)))
        (on-random-searches
         (lambda (expected engine program query)
           (if (< (length expected) (cadr query))
               (agreement (as-multiset expected) (as-multiset (engine query)) program query)
               'skipped))))))
  (test-property "the same stores and constraints, under rules" (scaled 40 3)
    (lambda ()
      (parameterize ((built-ins? #t))
        (define-values (signatures program) (confluent-program))
        (call-with-program (module-using '(chrkanren) '(chrkanren search)) program
          (lambda (engine)
            (several 3 3
              (let ((query (random-query signatures 2)))
                (agreement (as-multiset (engine query)) (as-multiset (engine (in-depth query)))
                           program query)))))))))
