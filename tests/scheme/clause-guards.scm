;;; A decision tree asks the guard that follows a clause's head.  Answers keep their order.
(use-modules (chrkanren) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random) (support techniques))

(define (random-test)
  (one-of (4 `(,(pick '(< <= = > >=)) x ,(pick '(y 1 2))))
          (1 `(,(pick '(even? zero?)) (- x y)))
          (1 `(and (number? x) (not (= x y))))))

(define (random-guard)
  (let ((otherwise (pick '(succeed (fresh () succeed)))))
    `(project (x y) ,(one-of (1 `(if ,(random-test) ,otherwise fail))
                             (1 `(if ,(random-test) fail ,otherwise))))))

(define (random-clause label)
  `((fresh (x rest more)
      ,@(one-of (4 '((== items (cons x rest))))
                (1 '((== items (cons x rest)) (=/= x 2)))
                (1 '((== items `(,x 1 . ,rest)))))
      ,@(if (chance? 0.8) (list (random-guard)) '())
      (== out (cons ',label more))
      (walko rest ,(pick '(x y)) more))))

(define (random-program)
  `((define-relation (walko items y out)
     (conde ,@(shuffle (cons '((== items '()) (== out '()))
                             (map random-clause (iota (between 2 4)))))))))

(define (random-query)
  (define (call) `(walko ',(several 0 4 (between 0 3)) ,(between 0 3) out))
  `(run 25 (out) ,(one-of (1 (call)) (2 `(conde (,(call)) ((fresh () ,(call))))))))

(define (same-order)
  (let ((program (random-program))
        (queries (several 6 6 (random-query)))
        (module (module-using '(chrkanren))))
    (for-each (lambda (definition) (eval definition module)) program)
    (map (lambda (query)
           (agreement (with-setting all-off (eval query module)) (eval query module) program query))
         queries)))

(define-relation (sign-of n sign)
  (conde ((project (n) (if (< n 0) succeed fail)) (== sign 'negative))
         ((project (n) (if (< n 0) fail succeed)) (== sign 'other))))

(test-topic "clause guards"
  (test-property "the same answers in the same order as with no tree" (scaled 60 3) same-order)
  (test-equal "a guard leaves other numbers to Scheme"
    '((((negative))) (((other))))
    (map (lambda (n) (run* (sign) (sign-of n sign))) (list -1/2 (expt 2 100))))
  (test-raises "and an error too" ("Wrong type")
    (run* (sign) (sign-of -1 'negative) (sign-of 'a sign))))
