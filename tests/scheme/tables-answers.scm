;;; Which answers a table keeps: the best ones, and one of each that mean the same.
(use-modules (chrkanren minikanren) (chrkanren fd) (chrkanren lists) (chrkanren nominal)
             (chrkanren search) (chrkanren sets) (chrkanren tables)
             (srfi srfi-1) (srfi srfi-64) (support harness) (support programs) (support random))

(define-syntax-rule (within steps query) (call-with-limits (lambda () query) #:steps steps))

(define (costs relation who)
  "Return the costs that RELATION gives WHO, if they do not depend on when WHO is known."
  (let ((before (run* (cost) (fresh (x) (== x who) (relation x cost))))
        (after (run* (cost) (fresh (x) (relation x cost) (== x who)))))
    (if (equal? before after) before (list 'before before 'after after))))

(define-syntax-rule (cheapest (who cost) clause ...)
  (tabled (who cost) #:min cost (conde clause ...)))

(define-constraint (big n))
(define-constraint (note what))
(define-constraint (coin))
(define-constraint (ticket))
(define-rules
  (forall (n) (forget (big n)) (ground number? n) => (if (> n 9) succeed fail))
  (forall () (forget (coin) (coin) (coin)) => (ticket)))

(defrel (pigeons) (fresh (a b c) (infd a b c '(1 2)) (=/=fd a b) (=/=fd b c) (=/=fd a c)))

;;; Random clauses, each with a condition on a pair and a cost, against trying every pair.

(define atoms '(a b 1 20))
(define pairs (append-map (lambda (x) (map (lambda (y) (list x y)) atoms)) atoms))

(define (random-condition)
  (let ((x (pick '(x y))))
    (one-of (3 `(== ,x ',(pick atoms))) (1 '(== x y)) (1 '(=/= x y)) (1 `(=/= ,x ',(pick atoms)))
            (1 `(symbolo ,x)) (1 `(infd ,x '(1 20))) (1 '(fresh (h) (infd h '(1 2)))))))

(define (best-against-every-pair)
  (let* ((clauses (several 2 5 `(,@(several 0 2 (random-condition)) (== cost ,(between 1 3)))))
         (preference (pick '(#:min #:max))))
    (call-with-program
        (module-using '(chrkanren minikanren) '(chrkanren fd) '(chrkanren tables))
        `((defrel (plain x y cost) (conde ,@clauses))
          (define-tabled (best x y cost) ,preference cost (plain x y cost)))
      (lambda (engine)
        (map (lambda (pair)
               (let* ((known `(== (list x y) ',pair))
                      (all (engine `(run* (cost) (fresh (x y) ,known (plain x y cost))))))
                 (agreement (if (null? all) '() (list (apply (if (eq? preference #:min) min max) all)))
                            (delete-duplicates
                             (engine `(run* (cost) (fresh (x y) (best x y cost) ,known))))
                            preference clauses pair)))
             pairs)))))

(test-topic "the answers of a table"
  (test-group "the best answers"
    (let ((general (cheapest (who cost) ((== cost 1)) ((== who 'a) (== cost 2))))
          (exception (cheapest (who cost) ((== cost 2)) ((== who 'a) (== cost 1))))
          (shaped (cheapest (who cost) ((== cost 2)) ((fresh (x) (== who `(f ,x)) (== cost 1)))))
          (guarded (cheapest (who cost) ((== cost 2)) ((big who) (== cost 1))))
          (tied (cheapest (who cost) ((== who 'a) (== cost 1)) ((== cost 1)))))
      (test-equal "a general one hides a worse instance"
        '((_.0 1)) (run* (who cost) (general who cost)))
      (test-same-items "a worse general one excludes a better instance"
        '((a 1) ((_.0 2) (=/= ((_.0 a))))) (run* (who cost) (exception who cost)))
      (test-equal "or a better shape" '((1) (2)) (list (costs shaped '(f 0)) (costs shaped 'g)))
      (test-equal "or a better one with constraints" '((1) (2)) (list (costs guarded 10) (costs guarded 9)))
      (test-same-items "which an answer shows"
        '(((_.0 1) (big _.0)) ((_.0 2) (unbeaten tabled _.0))) (run* (who cost) (guarded who cost)))
      (test-equal "the check does not wait for an argument that makes no difference"
        '((10 1))
        (run* (who cost)
          (fresh (unused)
            ((tabled (who unused cost) #:min cost (conde ((big who) (== cost 1)) ((== cost 2))))
             who unused cost))
          (== who 10)))
      (test-equal "an instance that is as good is not new" '(1) (costs tied 'a)))
    (test-equal "whatever hidden variables each has"
      '((1) (1))
      (list (costs (cheapest (who cost) ((== cost 1)) ((== cost 2) (fresh (h) (infd h '(1 2))))) 'a)
            (costs (cheapest (who cost) ((== cost 2)) ((== cost 1) (fresh (h) (infd h '(1 2))))) 'a)))
    (test-equal "one that has no solution hides nothing"
      '(2) (costs (cheapest (who cost) ((== cost 1) (pigeons)) ((== cost 2))) 'a))
    (test-equal "a cycle ends though each round leaves another constraint"
      '((0 (note 0)))
      (letrec ((far (tabled (d) #:min d
                      (conde ((== d 0) (note 0))
                             ((fresh (e) (far e) (project (e) (== d (+ e 1))) (note d)))))))
        (within 100000 (run* (d) (far d)))))
    (test-property "against every pair" (scaled 30 2) best-against-every-pair))

  (test-group "the cost of improving"
    (let ((size (scaled 2000 20)))
      (define-facts (number n) (map list (iota size)))
      (define-tabled (greatest n) #:max n (number n))
      ;; A chain, each link of which offers a better way to a hub with many successors.
      (define-facts (road from to miles)
        (append-map (lambda (i) `((,i ,(+ i 1) 1) (,i hub ,(* 3 (- size i))) (hub (,i) 1)))
                    (iota size)))
      (define-tabled (distance to d) #:min d
        (conde ((== to 0) (== d 0))
               ((fresh (via e w) (distance via e) (road via to w) (project (e w) (== d (+ e w)))))))
      ;; Layers of two.  The heavier edge of each choice is on the lighter path.
      (define-facts (job from to days)
        (append-map (lambda (i) `((,i ,(+ i 1) ,(expt 2 (- 41 i))) (,i (,i) 1)
                                  ((,i) ,(+ i 1) ,(expt 2 (- 42 i)))))
                    (iota 40)))
      (define-tabled (finish to d) #:max d
        (conde ((== to 0) (== d 0))
               ((fresh (via e w) (finish via e) (job via to w) (project (e w) (== d (+ e w)))))))
      (test-equal "a reader does not pass the answers that were beaten"
        size (length (within (* 50 size) (run* (n m) (number n) (greatest m)))))
      (test-equal "a hub's successors are not worked out for each improvement"
        (list (+ size 3))
        (within (* 200 size) (run* (d) (fresh (to) (distance to d) (== to '(0))))))
      (test-equal "a longest path does not take exponential time"
        (list (+ 40 (- (expt 2 43) 8)))
        (within 1000000 (run* (d) (fresh (to) (finish to d) (== to 40)))))))

  (test-group "bound names"
    (let-syntax ((count (syntax-rules ()
                          ((_ (a b c x y) term ...)
                           (let ((shape (tabled (t)
                                          (fresh-nom (a b c) (fresh (x y) (conde ((== t term)) ...))))))
                             (length (run* (t) (shape t))))))))
      (test-equal "do not count" 1 (count (a b c x y) (tie a a) (tie b b)))
      (test-equal "nor does using one twice"
        1 (count (a b c x y) (list (tie a a) (tie a a)) (list (tie a a) (tie b b))))
      (test-equal "nor shadowing" 1 (count (a b c x y) (tie a (tie a a)) (tie a (tie b b))))
      (test-equal "nor around an unknown" 1 (count (a b c x y) (tie a (list a x)) (tie b (list b y))))
      (test-equal "but which binder does" 2 (count (a b c x y) (tie a (tie b a)) (tie a (tie b b))))
      (test-equal "and being free" 2 (count (a b c x y) (tie a a) (tie a b)))
      (test-equal "and the name that an unknown may hold"
        2 (count (a b c x y) (list a (tie a x)) (list a (tie b x)))))
    (test-equal "a binder may reuse the caller's name"
      2
      (let ((shape (tabled (a t) (fresh-nom (b) (membero t (list (tie a a) (tie b b) (tie b a)))))))
        (length (run* (t) (fresh-nom (a) (shape a t))))))
    (test-equal "shared parts under binders are not expanded"
      1
      (let ((shape (tabled (n)
                     (fresh-nom (a b)
                       (note (fold (lambda (_ t) (cons (tie a t) (tie b t))) 1 (iota 40)))))))
        (length (within 1000000 (run* () (fresh (n) (failso (failso (shape n))))))))))

  (test-group "a constraint that is posted again"
    (let-syntax ((count (syntax-rules ()
                          ((_ (x y) start again)
                           (letrec ((p (tabled (x y) (conde (start) ((p x y) again)))))
                             (within 100000
                               (run* (n) (fresh (x y all)
                                           (findallo 0 (p x y) all)
                                           (project (all) (== n (length all)))))))))))
      (test-equal "makes no new answer" '(1) (count (x y) (big x) (big x)))
      (test-equal "with new variables" '(2) (count (x y) succeed (fresh (h) (note (list x h)))))
      (test-equal "or in another order"
        '(1) (count (x y) (conj (big x) (big y)) (conj (big y) (big x))))
      (test-equal "of a library"
        '(1) (count (x y) (conj (infd x y (range 0 3)) (<fd x y)) (<fd x y)))
      (test-equal "with auxiliary variables"
        '(2) (count (x y) (infd x y (range 0 9)) (holdsfd `(< (* ,x ,y) (+ ,x 20)))))
      (test-equal "on sets" '(2) (count (x y) succeed (not-ino x y))))
    (test-same-items "unless a rule counts it"
      '((_.0 (coin) (coin)) (_.0 (ticket)))
      (let ((purse (tabled () (conde ((coin)) ((coin) (coin))))))
        (run* (q) (purse) (coin))))))
