;;; Random finite-domain problems against brute force, and the parts of the solver that compute.
(use-modules (chrkanren) (chrkanren fd) (chrkanren fd elimination) (chrkanren fd intervals)
             (chrkanren fd sums) (srfi srfi-1) (srfi srfi-64)
             (support brute-force) (support harness) (support random))

(define (differ? a b) (not (equal? a b)))
(define (weighted as xs) (apply + (map * as xs)))
(define comparisons `((= . ,=) (=/= . ,differ?) (< . ,<) (<= . ,<=) (> . ,>) (>= . ,>=)))

(define vocabulary
  `((infd ,infd ,memv)
    (range ,(lambda (x low high) (infd x (range low high))) ,(lambda (x low high) (<= low x high)))
    (== ,== ,equal?)
    (=/= ,=/= ,differ?)
    (numbero ,numbero ,number?)
    (absento ,absento ,(lambda (n xs) (not (memv n xs))))
    (labelfd ,labelfd ,(const #t))
    (=fd ,=fd ,=)
    (=/=fd ,=/=fd ,differ?)
    (<fd ,<fd ,<)
    (<=fd ,<=fd ,<=)
    (plusfd ,plusfd ,(lambda (x y z) (= (+ x y) z)))
    (timesfd ,timesfd ,(lambda (x y z) (= (* x y) z)))
    (sumfd ,sumfd ,(lambda (xs total) (= (apply + xs) total)))
    (linearfd ,linearfd ,(lambda (as xs relation total)
                           ((assq-ref comparisons relation) (weighted as xs) total)))
    (distinctfd ,distinctfd ,(lambda (xs) (equal? xs (delete-duplicates xs))))))

(define names '(#:a #:b #:c #:d))
(define universe (iota 6 -2))

(define (operand)
  (one-of (5 (pick names)) (1 (pick universe))))

(define (random-domain name)
  (one-of (1 `(infd ,name ,(some-of universe)))
          (1 `(range ,name ,(between -2 0) ,(between 0 3)))))

(define (random-linear-clause)
  (let ((xs (several 0 4 (operand))))
    `(linearfd ,(map (lambda (_) (between -3 3)) xs) ,xs ,(car (pick comparisons)) ,(operand))))

(define (random-clause)
  (one-of (1 (random-domain (operand)))
          (6 (list (pick '(== =/= =fd =/=fd <fd <=fd)) (operand) (operand)))
          (6 (list (pick '(plusfd timesfd)) (operand) (operand) (operand)))
          (1 (list (pick '(== =/=)) (list (operand) (operand)) (list (operand) (operand))))
          (1 `(absento ,(pick universe) ,(some-of names)))
          (1 `(numbero ,(operand)))
          (1 `(sumfd ,(several 0 4 (operand)) ,(operand)))
          (2 `(distinctfd ,(one-of (3 (some-of names)) (1 (several 0 3 (operand))))))
          (4 (random-linear-clause))))

(define (random-problem)
  (let ((shown (some-of names)))
    (compare-with-brute-force
     vocabulary
     `(,@(several 0 1 `(labelfd ,(some-of shown)))
       ,@(map random-domain names)
       ,@(several 1 4 (random-clause)))
     names shown universe)))

;; Only wide domains have their cycles cut short, so these get a small universe at the very end.
(define (random-wide-problem)
  (let ((clauses (several 2 5 (one-of (2 (list (pick '(<fd <=fd)) (operand) (operand)))
                                      (1 (list 'timesfd (operand) (operand) (operand)))
                                      (2 (list 'plusfd (operand) (operand) (operand)))
                                      (1 (random-linear-clause))))))
    (compare-with-brute-force
     (cons `(wide ,(lambda (xs . clauses)
                     (conj (apply infd `(,@xs ,(range -1000000000 1000000000)))
                           (apply conj (map (lambda (clause) (as second clause)) clauses))
                           (apply infd `(,@xs ,universe))))
                  ,(lambda (xs . clauses) (every (lambda (clause) (as third clause)) clauses)))
           vocabulary)
     `((wide ,names ,@clauses)) names names universe)))

(define (as meaning clause)
  (apply (meaning (assq (car clause) vocabulary)) (cdr clause)))

(define (->domain integers)
  (domain-union-all (map (lambda (n) (interval n n)) integers)))

(define (random-set-operations)
  (let* ((all (iota 12 -6)) (a (some-of all)) (b (some-of (some-of all))) (n (pick all)))
    (define (check name expected actual)
      (agreement (list (length expected) (->domain expected)) (list (domain-size actual) actual)
                 name a b n))
    (list (agreement (sort a <) (filter (lambda (n) (domain-member? (->domain a) n)) all) a)
          (check 'union (lset-union = a b) (domain-union (->domain a) (->domain b)))
          (check 'intersection (lset-intersection = a b)
                 (domain-intersection (->domain a) (->domain b)))
          (check 'remove (delete n a) (domain-remove (->domain a) n))
          (check 'shift (map (lambda (m) (+ m n)) a) (domain-shift (->domain a) n)))))

(define (random-elimination)
  (let ((point (map (lambda (name) (cons name (between -9 9))) names)))
    (define (value terms)
      (apply + (map (lambda (term) (* (car term) (assq-ref point (cdr term)))) terms)))
    (define (violated? row)
      (positive? (+ (sum-constant row) (value (sum-terms row)))))
    (define (satisfied-row)
      (let ((terms (several 1 3 (cons (between -3 3) (pick names)))))
        (cons (- (+ (value terms) (between 0 2))) terms)))
    (let ((rows (several 2 8 (satisfied-row))))
      (list (agreement '() (filter violated? (implied-bounds rows names 1000)) rows point)))))

(test-topic "fd-properties"
  (test-property "the answers are those of brute force, each once, in any order of goals"
                 (scaled 300 10) random-problem)
  (test-property "starting from wide domains changes no answer" (scaled 100 2) random-wide-problem)
  (test-property "operations on domains agree with those on lists"
                 (scaled 200 5) random-set-operations)
  (test-property "elimination loses no solution" (scaled 200 5) random-elimination))
