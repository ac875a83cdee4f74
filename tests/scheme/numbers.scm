;;; (chrkanren numbers): the relations agree with Scheme's arithmetic in every direction, end
;;; where they promise to, and compute at once on known operands.
(use-modules (chrkanren minikanren)
             (chrkanren numbers)
             (srfi srfi-1)
             (srfi srfi-64)
             (support harness))

(define limit (scaled 13 4))
(define naturals (iota limit))

(define (tuples arity)
  (if (zero? arity)
      '(())
      (append-map (lambda (rest) (map (lambda (n) (cons n rest)) naturals))
                  (tuples (- arity 1)))))

(define (solve relation . arguments)
  "Every answer of RELATION, as the integers that stand for each `?' among its ARGUMENTS."
  (define (pose q remaining terms unknowns)
    (cond [(null? remaining)
           (fresh () (== q (reverse unknowns)) (apply relation (reverse terms)))]
          [(eq? (car remaining) '?)
           (fresh (x) (pose q (cdr remaining) (cons x terms) (cons x unknowns)))]
          [else (pose q (cdr remaining) (cons (build-num (car remaining)) terms) unknowns)]))
  (map (lambda (answer) (map unbuild-num answer))
       (run* (q) (pose q arguments '() '()))))

(define (test-everywhere name arity expected actual)
  "Compare two procedures that return answers, on all tuples of small numbers."
  (for-each (lambda (tuple)
              (test-same-items (format #f "~a at ~a" name tuple)
                (apply expected tuple)
                (apply actual tuple)))
            (tuples arity)))

(define (test-comparison name relation holds?)
  (test-everywhere name 2
                   (lambda (n m) (if (holds? n m) '(()) '()))
                   (lambda (n m) (solve relation n m))))

(define (by-width compare)
  (lambda (n m) (compare (integer-length n) (integer-length m))))

(define (pairs-with operation result)
  (filter (lambda (pair) (= (apply operation pair) result)) (tuples 2)))

(define (bit-table operation arity)
  (map (lambda (bits) (append bits (apply operation bits)))
       (filter (lambda (tuple) (every (lambda (n) (< n 2)) tuple)) (tuples arity))))

(define (sum-and-carry . bits)
  (let ([total (apply + bits)])
    (list (remainder total 2) (quotient total 2))))

(test-topic "numbers"
  (test-equal "numerals start at the lowest bit" '(() (1) (0 1 1)) (map build-num '(0 1 6)))
  (let ([numbers (cons (expt 3 100) naturals)])
    (test-equal "unbuild-num inverts build-num" numbers (map unbuild-num (map build-num numbers))))
  (for-each (lambda (bad)
              (test-raises "build-num takes only natural numbers" ("build-num" (object->string bad))
                (build-num bad)))
            '(-1 1/2 2.0 two))
  (for-each (lambda (bad)
              (test-raises "unbuild-num takes only numerals" ("unbuild-num" (object->string bad))
                (unbuild-num bad)))
            '((0) (1 0) (2 1) (_.0 1) (1 . _.0) 5))
  (test-raises "unbuild-num refuses a circular list" ("Not a numeral")
    (unbuild-num (circular-list 0 1)))

  (test-equal "zeroo, poso and >1o fix only the shape"
    '((() (_.0 . _.1) (_.2 _.3 . _.4)))
    (run* (a b c) (zeroo a) (poso b) (>1o c)))
  (test-same-items "a half adder adds two bits"
    (bit-table sum-and-carry 2)
    (run* (x y sum carry) (half-addero x y sum carry)))
  (test-same-items "a full adder adds three"
    (bit-table sum-and-carry 3)
    (run* (in x y sum out) (full-addero in x y sum out)))

  (test-everywhere "pluso adds" 2
                   (lambda (n m) `((,(+ n m))))
                   (lambda (n m) (solve pluso n m '?)))
  (test-everywhere "addero adds a carry" 2
                   (lambda (n m) `((,(+ 1 n m))))
                   (lambda (n m) (solve (lambda (n m sum) (addero 1 n m sum)) n m '?)))
  (test-everywhere "pluso finds all addends" 1
                   (lambda (sum) (pairs-with + sum))
                   (lambda (sum) (solve pluso '? '? sum)))
  (test-everywhere "minuso subtracts, or fails below zero" 2
                   (lambda (n m) (if (< n m) '() `((,(- n m)))))
                   (lambda (n m) (solve minuso n m '?)))
  (test-everywhere "*o multiplies" 2
                   (lambda (n m) `((,(* n m))))
                   (lambda (n m) (solve *o n m '?)))
  (for-each (lambda (product)
              (test-same-items "*o finds all factors"
                (pairs-with * product)
                (solve *o '? '? product)))
            (cdr naturals))
  (test-everywhere "/o divides, or fails on zero" 2
                   (lambda (n m) (if (zero? m) '() `((,(quotient n m) ,(remainder n m)))))
                   (lambda (n m) (solve /o n m '? '?)))
  (test-equal "splito cuts one bit past the ruler"
    '(((1 0 1) (1 1)))
    (run* (low high) (splito '(1 0 1 1 1) '(x x) low high)))

  (test-comparison "<o" <o <)
  (test-comparison "<=o" <=o <=)
  (test-comparison "=lo" =lo (by-width =))
  (test-comparison "<lo" <lo (by-width <))
  (test-comparison "<=lo" <=lo (by-width <=))

  (test-equal "logo to the base two" '((3 6)) (solve logo 14 2 '? '?))
  (test-equal "logo to a larger base" '((2 5)) (solve logo 14 3 '? '?))
  (test-same-items "logo of the base itself also allows the exponent zero"
    '((0 2) (1 0))
    (solve logo 3 3 '? '?))
  (test-equal "expo raises two" '((32)) (solve expo 2 5 '?))
  (let ([exponent (scaled 5 2)])
    (test-equal "expo raises three" `((,(expt 3 exponent))) (solve expo 3 exponent '?)))
  (test-equal "expo finds an exponent" '((2)) (solve expo 3 '? 9))
  (test-equal "expo finds a root" '((3)) (solve expo '? 2 9))
  (test-equal "expo fails where there is no root" '() (solve expo '? 2 10))

  (test-equal "lengtho measures a list" '((1 1)) (run* (n) (lengtho '(a b c) n)))
  (test-equal "lengtho makes a list" '((_.0 _.1)) (run* (items) (lengtho items (build-num 2))))
  (test-equal "lengtho with nothing known" '((() ()) ((_.0) (1)) ((_.0 _.1) (0 1)))
    (run 3 (items n) (lengtho items n)))

  (test-same-items "one answer can stand for many numbers"
    '(() (1) (_.0 1) (0 0 1))
    (run* (n) (<o n (build-num 5))))
  (test-same-items "doubling needs no bit of its operand"
    '((() ()) ((_.0 . _.1) (0 _.0 . _.1)))
    (run* (n double) (pluso n n double)))
  (test-equal "bits that disagree end a search of unbounded numerals" '()
    (run* (x y z) (*o `(1 . ,x) `(1 . ,y) `(0 . ,z))))
  (test-same-items "a ruler of unknown length is tried up to the numeral's"
    '((() (1) (0 1)) ((_.0) (1) (1)) ((_.0 _.1 . _.2) (1 0 1) ()))
    (run* (ruler low high) (splito '(1 0 1) ruler low high)))

  (let* ([a (expt 3 (scaled 631 41))] [b (+ 1 (expt 7 (scaled 356 23)))] [ab (* a b)])
    (test-equal "long numerals are multiplied" `((,ab)) (solve *o a b '?))
    (test-equal "a long factor is found" `((,a)) (solve *o '? b ab))
    (test-equal "long numerals are divided" `((,a 5)) (solve /o (+ ab 5) b '? '?))
    (test-equal "a long dividend is rebuilt" `((,(+ ab 5))) (solve /o '? b a 5))
    (test-equal "a long divisor is found" `((,b)) (solve /o (+ ab 5) '? a 5))
    (test-equal "a long square has its root" `((,a))
      (solve (lambda (root square) (*o root root square)) '? (* a a)))
    (test-equal "a long cube has its root" `((,b)) (solve expo '? 3 (expt b 3)))
    (test-equal "a long power has its exponent" `((,(scaled 631 41) 1))
      (solve logo (+ a 1) 3 '? '?))
    (test-equal "a long numeral is cut" `((,(modulo a 8) ,(quotient a 8)))
      (solve (lambda (n low high) (splito n '(x x) low high)) a '? '?)))
  (test-same-items "large primes are found as factors"
    '((1 4295229443) (4295229443 1) (65537 65539) (65539 65537))
    (solve *o '? '? (* 65537 65539)))
  (test-equal "a hard factoring starves no other branch" '(easy)
    (run 1 (q)
      (conde
        [(fresh (n m) (*o n m (build-num (- (expt 2 127) 1))) (>1o n) (>1o m))]
        [(lengtho (iota 100) (build-num 100)) (== q 'easy)])))
  (test-equal "a huge exponent fails against a small power" '() (solve expo 3 (expt 10 12) 81))
  (test-raises "a power that no memory holds is refused" ("Power too large" "1000000000000")
    (solve expo 3 (expt 10 12) '?))
  (test-equal "what is not a numeral has no sum" '()
    (append-map (lambda (bad) (run* (sum) (pluso bad '(1) sum))) '(5 five (2 1) (1 0)))))
