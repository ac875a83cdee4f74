;;; Random formulas, global constraints and optimisation problems against brute force.
(use-modules (chrkanren) (chrkanren fd) (ice-9 control) (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support brute-force) (support harness) (support random))

;;; Meanings

(define (different? . ns) (equal? ns (delete-duplicates ns)))

(define comparisons `((= . ,=) (=/= . ,different?) (< . ,<) (<= . ,<=) (> . ,>) (>= . ,>=)))
(define divisions `((quotient . ,quotient) (remainder . ,remainder) (modulo . ,modulo)))
(define functions `((+ . ,+) (- . ,-) (* . ,*) (abs . ,abs) (min . ,min) (max . ,max) ,@divisions))

(define (holds? formula)
  (match formula
    (('and . ps) (every holds? ps))
    (('or . ps) (any holds? ps))
    (('not p) (not (holds? p)))
    ((operator . operands)
     (let/ec return
       (define (value expression)
         (match expression
           ((? integer?) expression)
           (((? (lambda (name) (assq name functions)) name) . operands)
            (let ((ns (map value operands)))
              (when (and (assq name divisions) (zero? (second ns))) (return #f))
              (apply (assq-ref functions name) ns)))
           (_ (if (holds? expression) 1 0))))
       (apply (assq-ref comparisons operator) (map value operands))))))

(define (tour? successors)
  (let ((n (length successors)))
    (and (every (lambda (i) (< -1 i n)) successors)
         (let follow ((node 0) (steps 0))
           (cond ((= steps n) (zero? node))
                 ((and (positive? steps) (zero? node)) #f)
                 (else (follow (list-ref successors node) (+ steps 1))))))))

(define (fits? starts durations needs capacity)
  (define (load time)
    (apply + (map (lambda (start duration need) (if (<= start time (+ start duration -1)) need 0))
                  starts durations needs)))
  (and (every (negate negative?) `(,capacity ,@durations ,@needs))
       (every (lambda (time) (<= (load time) capacity)) starts)))

(define vocabulary
  `((infd ,infd ,memv)
    (== ,== ,eqv?)
    (=/= ,=/= ,(negate eqv?))
    (holdsfd ,holdsfd ,holds?)
    (distinctfd ,distinctfd ,(lambda (xs) (apply different? xs)))
    (elementfd ,elementfd
               ,(lambda (i items x) (and (< -1 i (length items)) (= x (list-ref items i)))))
    (tuplesfd ,tuplesfd ,member)
    (countfd ,countfd ,(lambda (x xs n) (= n (count (lambda (y) (= x y)) xs))))
    (circuitfd ,circuitfd ,tour?)
    (cumulativefd ,cumulativefd ,fits?)
    (labelfd ,(lambda (xs options) (apply labelfd xs (options))) ,(const #t))))

;;; Problems

(define names '(#:a #:b #:c #:d))
(define universe (iota 6 -2))

(define (operand)
  (one-of (4 (pick names)) (1 (pick universe))))

(define (expression depth)
  (define (operands low high) (several low high (expression (- depth 1))))
  (if (or (<= depth 0) (chance? 0.3))
      (operand)
      (one-of (2 (cons (pick '(+ *)) (operands 0 3)))
              (3 (cons (pick '(- min max)) (operands 1 3)))
              (1 (cons 'abs (operands 1 1)))
              (3 (cons (car (pick divisions)) (operands 2 2)))
              (1 (formula (- depth 1))))))

(define (formula depth)
  (if (or (<= depth 0) (chance? 0.6))
      (cons (car (pick comparisons)) (several 2 (if (chance? 0.2) 3 2) (expression depth)))
      (one-of (3 (cons (pick '(and or)) (several 0 3 (formula (- depth 1)))))
              (1 (list 'not (formula (- depth 1)))))))

(define (global-constraint)
  (define (amount) (one-of (1 (operand)) (2 (between 0 3))))
  (let ((xs (one-of (1 (several 0 4 (operand))) (1 (some-of names)))))
    (define (each make) (map (lambda (_) (make)) xs))
    (one-of (1 `(elementfd ,(operand) ,xs ,(operand)))
            (1 `(tuplesfd ,xs ,(several 0 12 (each (lambda () (between -1 2))))))
            (1 `(countfd ,(operand) ,xs ,(operand)))
            (1 `(circuitfd ,xs))
            (1 `(distinctfd ,xs))
            (1 `(cumulativefd ,xs ,(each amount) ,(each amount) ,(amount))))))

(define (side-conditions)
  (append (map (lambda (name) `(infd ,name ,(one-of (1 universe) (2 (some-of universe))))) names)
          (several 0 1 (list (pick '(== =/=)) (operand) (operand)))))

(define (random-options)
  (const (list #:variable (pick '(smallest-domain largest-domain smallest-value largest-value
                                  leftmost))
               #:value (pick '(ascending descending))
               #:bisect? (chance? 0.5))))

(define (problem-with make-clause)
  (lambda ()
    (let ((shown (some-of names)))
      (compare-with-brute-force
       vocabulary
       `(,@(side-conditions) ,@(several 1 2 (make-clause))
         ,@(several 0 1 `(labelfd ,shown ,(random-options))))
       names shown universe))))

(define (random-optimisation)
  (let ((objective (expression 2)) (cases (several 1 3 (formula 1)))
        (direction (pick '(1 -1))) (common (global-constraint)))
    (define (solutions search)
      (map car (run* (cost a b c d)
                 (let* ((bindings (map cons names (list a b c d)))
                        (holds (lambda (formula) (holdsfd (substitute formula bindings)))))
                   (conj (infd a b c d universe)
                         (search cost
                                 (conj (apply (second (assq (car common) vocabulary))
                                              (substitute (cdr common) bindings))
                                       (apply disj (map holds cases))
                                       (holds `(= ,cost ,objective)))))))))
    (let* ((all (solutions (lambda (cost goal) goal)))
           (least (reduce min #f (map (lambda (found) (* direction (car found))) all)))
           (best (solutions (if (= direction 1) minimizefd maximizefd))))
      (list (agreement (if least `((,least #t)) '())
                       (map (lambda (found)
                              (list (* direction (car found)) (pair? (member found all))))
                            best)
                       direction objective cases common)))))

(test-topic "fd-modelling-properties"
  (test-property "formulas have the answers of brute force, each once, in any order of goals"
                 (scaled 30 1) (problem-with (lambda () `(holdsfd ,(formula 2)))))
  (test-property "so have global constraints" (scaled 80 2) (problem-with global-constraint))
  (test-property "the optimum is the best of all the solutions" (scaled 40 1) random-optimisation))
