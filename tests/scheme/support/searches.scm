;;; Random relations and queries, as source text.
(define-module (support searches)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (support programs)
  #:use-module (support random)
  #:export (rare-forms random-relations random-search))

(define relation-names '(r0 r1 r2))

(define rare-forms
  ;; Besides `conda' and `condu', these take one goal.
  (make-parameter '(conda condu onceo)))

(define (random-relations) (map random-definition relation-names))

(define (random-pattern depth)
  (one-of (3 (list 'unquote (pick '(h t))))
          (2 (pick '(0 1 k ())))
          ((* 2 depth) (cons (random-pattern (- depth 1)) (random-pattern (- depth 1))))))

(define (random-goal names depth)
  (define (goals names) (several 1 3 (random-goal names (- depth 1))))
  (define (clauses) (several 1 3 (goals names)))
  (define (with name) (lset-adjoin eq? names name))
  (one-of (6 `(== ,(pick names) ,(random-term names)))
          (2 `(,(pick relation-names) ,(random-term names 1) ,(pick names)))
          (1 (one-of (3 'succeed) (1 'fail)))
          ((* 5 depth)
           (one-of (6 `(conde ,@(clauses)))
                   (3 (let ((name (pick '(u v)))) `(fresh (,name) ,@(goals (with name)))))
                   (1 `(conj ,@(goals names)))
                   (2 `(disj ,@(goals names)))
                   ((length (rare-forms))
                    (match (pick (rare-forms))
                      ((and keyword (or 'conda 'condu)) `(,keyword ,@(clauses)))
                      (keyword `(,keyword ,(random-goal names (- depth 1))))))
                   (1 `(project (,(pick names)) ,@(goals names)))
                   (1 (random-matche names depth))))))

(define (random-matche names depth)
  (let* ((outer (lset-difference eq? names '(h t)))
         (subjects (delete-duplicates (several 1 2 (pick outer)))))
    `(matche ,subjects
       ,@(several 1 3 `(,(map (lambda (_) (random-pattern 2)) subjects)
                        ,@(several 0 2 (random-goal outer (- depth 1))))))))

(define (random-definition name)
  ;; Without a `conde' or a suspension of its own, a recursive relation would never yield.
  (let ((choice `(conde ,@(shuffle `(((== ,(pick '(a b)) ,(random-term '(a b) 1)))
                                     ,@(several 1 2 (several 1 2 (random-goal '(a b) 1))))))))
    (one-of (1 `(define (,name a b) ,choice))
            (1 `(defrel (,name a b) ,choice ,@(several 0 1 (random-goal '(a b) 0))))
            (1 `(define-relation (,name a b) ,choice ,@(several 0 1 (random-goal '(a b) 0)))))))

(define (random-search)
  (let ((names (list-head '(x y z) (between 1 3))))
    `(run 12 ,names ,@(several 1 2 (random-goal names 2)))))
