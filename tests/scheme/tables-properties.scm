;;; Random tabled programs have the answers of a naive bottom-up fixpoint.
(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random))

(define nodes (iota 4))
(define names '(x y z))
;; A stratum may negate the relations of those before it.
(define strata '((p q) (r s)))

;;; A program is a list of clauses (relation goal ...), whose heads are all (relation x y).

(define (random-argument) (one-of (6 (pick names)) (1 (pick nodes))))
(define (random-call relations) (list (pick relations) (random-argument) (random-argument)))

(define (random-clause relation callable negatable constraints?)
  `(,relation
    ,@(several 1 3 (one-of (3 (random-call '(edge)))
                           (4 (random-call callable))
                           (1 `(== ,(pick names) ,(random-argument)))
                           ((if constraints? 3 0) `(=/= ,(pick names) ,(random-argument)))
                           ((if constraints? 2 0) `(low ,(pick names)))))
    ,@(if (and (pair? negatable) (chance? 0.4))
          `((node x) (node y) (node z) (failso ,(random-call negatable)))
          `((node z) ,@(if constraints? '() '((node x) (node y)))))))

(define (random-program constraints?)
  (append-map (lambda (stratum earlier)
                (append-map (lambda (relation)
                              (several 1 3 (random-clause relation (append stratum earlier) earlier
                                                          constraints?)))
                            stratum))
              strata (list '() (first strata))))

;;; The model.

(define assignments
  (append-map (lambda (x) (append-map (lambda (y) (map (lambda (z) (list x y z)) nodes)) nodes))
              nodes))

(define (holds? goal assignment facts)
  (define (value argument)
    (if (symbol? argument) (list-ref assignment (list-index (lambda (n) (eq? n argument)) names))
        argument))
  (match goal
    (('== a b) (= (value a) (value b)))
    (('=/= a b) (not (= (value a) (value b))))
    (('low a) (< (value a) 2))
    (('node _) #t)
    (('failso call) (not (holds? call assignment facts)))
    ((relation a b) (member (list relation (value a) (value b)) facts))))

(define (fixpoint clauses facts)
  (define (consequences clause)
    (filter-map (lambda (assignment)
                  (and (every (lambda (goal) (holds? goal assignment facts)) (cdr clause))
                       (cons (car clause) (take assignment 2))))
                assignments))
  (let ((more (lset-union equal? facts (delete-duplicates (append-map consequences clauses)))))
    (if (= (length more) (length facts)) facts (fixpoint clauses more))))

(define (clauses-of relations program)
  (filter (lambda (clause) (memq (car clause) relations)) program))

(define (least-model program edges)
  (fold (lambda (stratum facts) (fixpoint (clauses-of stratum program) facts))
        (map (lambda (edge) (cons 'edge edge)) edges)
        strata))

;;; The engine.

(define (definitions program edges)
  `((define-facts (edge a b) ',edges)
    (define-facts (node a) ',(map list nodes))
    (define-constraint (low n))
    (define-rules
      (forall (n) (forget (low n)) (ground number? n) => (if (< n 2) succeed fail))
      (forall (n) (low n) (forget (low n))))
    ,@(map (lambda (relation)
             (let ((body `(fresh (z) (conde ,@(map cdr (clauses-of (list relation) program))))))
               `(define-tabled (,relation x y) ,(if (chance? 0.3) `(depth-first ,body) body))))
           (concatenate strata))))

(define (sorted pairs) (sort (map object->string pairs) string<?))

(define (against-fixpoint constraints?)
  (lambda ()
    (let* ((program (random-program constraints?))
           (edges (several 2 6 (list (pick nodes) (pick nodes))))
           (model (least-model program edges)))
      (call-with-program
          (module-using '(chrkanren minikanren) '(chrkanren search) '(chrkanren tables))
          (definitions program edges)
        (lambda (engine)
          (several 4 4
            (let* ((calls (several 1 2 (random-call (concatenate strata))))
                   (query `(run* ,names (,(pick '(conj depth-first)) ,@calls)
                                 (node x) (node y) (node z)))
                   (answers (engine query)))
              (agreement (sorted (filter (lambda (assignment)
                                           (every (lambda (call) (holds? call assignment model))
                                                  calls))
                                         assignments))
                         ;; Answers with constraints may overlap.
                         (sorted (if constraints? (delete-duplicates answers) answers))
                         program edges query))))))))

;;; Indexes on the parts of cells, against trying every row.

(define (indexed-against-scanned)
  (define (term depth leaves)
    (define (parts) (several 1 2 (term (- depth 1) leaves)))
    (if (zero? depth)
        (pick leaves)
        (one-of (1 (pick leaves)) (4 `(list ,@(parts))) (1 `(vector ,@(parts))))))
  (define (row leaves) (several 2 2 (term (between 1 2) leaves)))
  (let ((rows `(list ,@(several 200 200 `(list ,@(row '(0 1 "s")))))))
    (call-with-program (module-using '(chrkanren minikanren) '(chrkanren lists) '(chrkanren tables))
        `((define rows ,rows) (define-facts (fact a b) rows))
      (lambda (engine)
        (several 20 (scaled 60 20)
          (let* ((call (row '(0 "s" x y z)))
                 (known `(== z ,(term 1 '(1 y))))
                 (answers (lambda (goal) (engine `(run* (x y) (fresh (z) ,known ,goal))))))
            (agreement (answers `(membero (list ,@call) rows)) (answers `(fact ,@call))
                       known call)))))))

(test-topic "tables against naive models"
  (test-property "an index loses no row, and keeps their order"
    (scaled 8 1) indexed-against-scanned)
  (test-property "each answer once" (scaled 25 2) (against-fixpoint #f))
  (test-property "with constraints" (scaled 25 2) (against-fixpoint #t)))
