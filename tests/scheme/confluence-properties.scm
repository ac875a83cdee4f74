;;; The verdicts of `check-confluence' and `check-rules' on random programs, against an exhaustive
;;; run of every order of firings, and against the engine.
(use-modules (chrkanren) (chrkanren debug) (chrkanren rules)
             (support firing-orders) (support harness) (support random)
             (ice-9 match) (srfi srfi-1) (srfi srfi-26) (srfi srfi-64))

(define-constraint (p a))
(define-constraint (q a b))
(define-constraint (r a))
(define-constraint (s a))

;; A body posts only constraints that come later here than its heads, so every order ends.
(define signatures '((p . 1) (q . 2) (r . 1) (s . 1)))

(define (random-term names)
  (if (or (null? names) (chance? 0.2)) (between 0 1) (pick names)))

(define (random-call signature names)
  (cons (car signature) (list-tabulate (cdr signature) (lambda (_) (random-term names)))))

(define (random-goal later names)
  (define (two) (list (random-term names) (random-term names)))
  (one-of ((if (null? later) 0 8) (random-call (pick later) names))
          (3 `(== ,@(two)))
          (1 `(=/= ,@(two)))
          (1 'fail)
          (1 `(disj ,(random-goal later names) ,(random-goal later names)))))

(define (random-guard names)
  (one-of (3 `(ground ,(pick '(< <= > >=)) ,(pick names) ,(random-term names)))
          (2 `(ground ,(pick '(even? odd? number?)) ,(pick names)))
          (2 `(entailed (=/= ,(pick names) ,(random-term names))))
          (1 `(scheme var? ,(pick names)))))

(define (variables-of calls)
  (lset-intersection eq? '(x y z) (append-map cdr calls)))

(define (random-rule)
  (let* ((calls (several 1 2 (random-call (pick (drop-right signatures 1)) '(x y z))))
         (names (variables-of calls))
         (later (take-while (lambda (signature) (not (assq (car signature) calls)))
                            (reverse signatures))))
    `(forall ,names
       ,@(map (lambda (call) (if (chance? 0.55) `(forget ,call) call)) calls)
       ,@(if (and (pair? names) (chance? 0.3)) (list (random-guard names)) '())
       => ,@(several 0 2 (random-goal later names)))))

(define (dropping-duplicates signature)
  (let ((call (cons (car signature) (take '(x y) (cdr signature)))))
    `(forall ,(cdr call) ,call (forget ,call) =>)))

(define (random-program)
  (shuffle (append (several 1 3 (random-rule))
                   (if (chance? 0.4)
                       (map dropping-duplicates (filter (lambda (_) (chance? 0.7)) signatures))
                       '()))))

(define (heads-of rule)
  (filter-map (match-lambda (('forget call) call) (call (and (assq (car call) signatures) call)))
              (take-while pair? (cddr rule))))

(define (random-query rules)
  "A query with the heads of some RULES, so that they meet."
  (define (instance calls)
    (let ((table (map (lambda (name) (cons name (if (chance? 0.4) (between 0 2) (pick '(u v)))))
                      '(x y z))))
      (map (lambda (call) (map (lambda (term) (or (assq-ref table term) term)) call)) calls)))
  (let ((calls (shuffle (concatenate (several 2 2 (instance (heads-of (pick rules))))))))
    `(run* (u v)
       ,@calls
       ,@(several 0 1 `(,(pick '(== == =/=)) ,(pick '(u v)) ,(random-term '(u v)))))))

(define (evaluate form) (eval form (current-module)))

(define (call-with-rules rules thunk)
  (call-with-rule-scope (lambda () (evaluate `(define-rules ,@rules)) (thunk))))

(define (printed-after prefix report)
  (filter-map (lambda (line)
                (and (string-prefix? prefix line)
                     (call-with-input-string (string-trim line (char-set #\space #\;)) read)))
              (string-split report #\newline)))

(define most-states 400)

(define (judge-proof rules)
  (list-tabulate 4 (lambda (_)
                     (let ((query (random-query rules)))
                       (match (all-results rules query most-states)
                         (#f 'skipped)
                         (results (agreement 1 (length results) rules query)))))))

(define (judge-witness rules report)
  "The first query in REPORT can have each of its two results, which differ."
  (match (list (printed-after "  (run*" report) (printed-after "  ;;   (" report))
    (((query . _) ((= answers->result a) (= answers->result b) . _))
     (match (all-results rules query most-states)
       (#f '(skipped))
       (results (list (agreement '(#f #t) (list (equal? a b) (lset<= equal? (list a b) results))
                                 rules report)))))))

(define (within-model? rules report)
  "Whether the model, whose bodies are never interrupted and whose terms are numbers, can judge."
  (and (not (string-contains (object->string rules) "var?"))
       (every (lambda (goal) (every (lambda (term) (or (number? term) (symbol? term))) (cdr goal)))
              (cddar (printed-after "  (run*" report)))))

(define verdicts '())

(define (confluence-trial)
  (let* ((rules (random-program))
         (port (open-output-string))
         (verdict (call-with-rules rules (lambda () (check-confluence #:port port))))
         (report (get-output-string port)))
    (set! verdicts (cons verdict verdicts))
    (case verdict
      ((confluent) (judge-proof rules))
      ((conflict) (if (within-model? rules report) (judge-witness rules report) '(skipped)))
      ((unknown) '(skipped)))))

(define (dead-rule-trial)
  "A rule that is called dead makes no difference to a query."
  (let* ((rules (shuffle (several 3 4 (random-rule))))
         (queries (several 4 4 (random-query rules)))
         (answers (lambda () (map evaluate queries)))
         (live (call-with-rules rules
                 (lambda ()
                   (let ((dead (map second (check-rules #:port (%make-void-port "w")))))
                     (filter-map (lambda (text rule) (and (not (memq rule dead)) text))
                                 rules (defined-rules)))))))
    (if (equal? live rules)
        '()
        (list (agreement (call-with-rules rules answers) (call-with-rules live answers)
                         rules live queries)))))

(test-topic "confluence-properties"
  (test-property "a proof holds of every order, and a witness is real" (scaled 120 6)
                 confluence-trial)
  (test-assert "both verdicts are common, and few are unknown"
    (match (map (lambda (verdict) (count (cut eq? verdict <>) verdicts))
                '(confluent conflict unknown))
      ((proofs conflicts unknowns) (< (* 3 unknowns) (min proofs conflicts)))))
  (test-property "dead rules are dead" (scaled 100 20) dead-rule-trial))
