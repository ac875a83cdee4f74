;;; (chrkanren numbers) against Scheme's arithmetic, on random goals whose arguments are known,
;;; unknown or partly known, and may share variables.
(use-modules (chrkanren minikanren)
             (chrkanren numbers)
             (chrkanren search)
             (ice-9 match)
             (srfi srfi-1)
             (srfi srfi-64)
             (support harness)
             (support random))

(define small (iota 12))
(define small-numerals (map build-num small))

(define (logarithm? n base q r)
  (and (= n (+ (expt base q) r))
       (cond [(zero? q) (<= n base)]
             [(< base 2) #t]
             [else (< n (expt base (+ q 1)))])))

(define (by-width compare)
  (lambda (n m) (compare (integer-length n) (integer-length m))))

;; Each is (relation meaning bounding ...), where a bounding is a list of the positions of
;; arguments.  The search must end if the tails of all the arguments of some bounding are known.
(define relations
  `((,pluso ,(lambda (n m sum) (= (+ n m) sum)) (0 1) (2))
    (,minuso ,(lambda (n m difference) (= (- n m) difference)) (0) (1 2))
    (,(lambda (n m sum) (addero 1 n m sum)) ,(lambda (n m sum) (= (+ 1 n m) sum)) (0 1) (2))
    (,*o ,(lambda (n m product) (= (* n m) product)) (0 1) (2))
    (,/o ,(lambda (n m q r) (and (= n (+ (* m q) r)) (< r m))) (0) (1 2))
    (,logo ,logarithm? (0))
    (,expo ,(lambda (base q n) (logarithm? n base q 0)) (0 1) (2))
    (,<o ,(lambda (n m) (< n m)) (0) (1))
    (,<=o ,(lambda (n m) (<= n m)) (0) (1))
    (,=lo ,(by-width =) (0) (1))
    (,<lo ,(by-width <) (0) (1))
    (,<=lo ,(by-width <=) (0) (1))
    (,(lambda (n low high) (splito n '(place) low high))
     ,(lambda (n low high) (and (= n (+ low (* 4 high))) (< low 4)))
     ())))

;;; A pattern is a numeral in which symbols stand for bits, and for the tail.

(define (random-pattern)
  (define (blur bits)
    (map (lambda (bit) (if (chance? 0.4) (pick '(a b c d e f)) bit)) bits))
  (define (random-tail) (pick '(s t u v w x y z)))
  (one-of [3 (build-num (pick small))]
          [3 (random-tail)]
          [2 (blur (build-num (pick small)))]
          [2 (append (blur (several 1 2 (between 0 1))) (random-tail))]))

(define (with-terms pattern variables goal)
  "Call GOAL with the term that PATTERN stands for, and with VARIABLES extended to its symbols."
  (cond [(pair? pattern)
         (with-terms (car pattern) variables
                     (lambda (head variables)
                       (with-terms (cdr pattern) variables
                                   (lambda (tail variables) (goal (cons head tail) variables)))))]
        [(not (symbol? pattern)) (goal pattern variables)]
        [(assq pattern variables) => (lambda (entry) (goal (cdr entry) variables))]
        [else (fresh (x) (goal x (acons pattern x variables)))]))

(define (instances patterns)
  "Every list of small integers whose numerals fit PATTERNS.  Answers are patterns too."
  (define (fit pattern datum bindings)
    (cond [(symbol? pattern)
           (match (assq pattern bindings)
             [#f (acons pattern datum bindings)]
             [(_ . earlier) (and (equal? earlier datum) bindings)])]
          [(and (pair? pattern) (pair? datum))
           (let ([bindings (fit (car pattern) (car datum) bindings)])
             (and bindings (fit (cdr pattern) (cdr datum) bindings)))]
          [else (and (equal? pattern datum) bindings)]))
  (let extend ([patterns patterns] [bindings '()])
    (if (null? patterns)
        '(())
        (append-map (lambda (n numeral)
                      (match (fit (car patterns) numeral bindings)
                        [#f '()]
                        [more (map (lambda (ns) (cons n ns)) (extend (cdr patterns) more))]))
                    small small-numerals))))

(define (search relation patterns count)
  "Up to COUNT answers, or #f if they take too long."
  (with-exception-handler
   (lambda (error) (if (search-limit-error? error) #f (raise-exception error)))
   (lambda ()
     (call-with-limits
      (lambda ()
        (run count (q)
          (with-terms patterns '()
                      (lambda (terms _) (fresh () (== q terms) (apply relation terms))))))
      #:steps (if count 500 200000)))
   #:unwind? #t))

(define (sorted tuples)
  (sort (map object->string tuples) string<?))

(define (try-random-goal)
  (match-let* ([index (random (length relations))]
               [(relation holds? . boundings) (list-ref relations index)]
               [arity (car (procedure-minimum-arity holds?))]
               [patterns (several arity arity (random-pattern))])
    (define (bounded? bounding) (every (lambda (i) (list? (list-ref patterns i))) bounding))
    (define (solutions answers) (append-map instances answers))
    (define (true-ones tuples) (filter (lambda (tuple) (apply holds? tuple)) tuples))
    (define (verdict expected actual) (agreement expected actual index patterns))
    (list (if (any bounded? boundings)
              (verdict (sorted (true-ones (instances patterns)))
                       (and=> (search relation patterns #f) (compose sorted solutions)))
              (match (and=> (search relation patterns 5) solutions)
                [#f 'skipped]
                [found (verdict (delete-duplicates (true-ones found)) found)])))))

(test-topic "numbers-properties"
  (test-property "a bounded goal ends with each solution once, and no goal has a wrong answer"
    (scaled 600 40) try-random-goal))
