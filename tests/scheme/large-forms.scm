;;; Programs that are generated: forms that are long, and rules that are many.
(use-modules (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs))

(define (value-of . forms)
  (call-with-program
      (module-using '(chrkanren) '(chrkanren rules) '((chrkanren minikanren) #:select (matche)))
      (drop-right forms 1)
    (lambda (evaluate) (evaluate (last forms)))))

(define (answers . goals) (map caar (value-of `(run* (q) ,@goals))))

(define (names prefix count)
  (map (lambda (i) (symbol-append prefix (string->symbol (number->string i)))) (iota count)))

(define (unquoted form) (list 'unquote form))
(define (quasiquoted template) (list 'quasiquote template))

(define long (scaled 40000 400))
(define many (scaled 1000 100))

(test-topic "large forms"
  (test-equal "a quasiquoted list of constants"
    (list (iota long)) (answers `(== q ,(quasiquoted (iota long)))))
  (test-equal "a written-out list of constants"
    (list (iota long)) (answers `(== q (list ,@(iota long)))))
  (test-equal "a list that starts with a variable"
    `((x ,@(iota long)))
    (answers `(fresh (x) (== x 'x) (== q ,(quasiquoted (cons (unquoted 'x) (iota long)))))))
  (test-equal "a vector that ends with one"
    `(#(,@(iota long) x))
    (answers `(fresh (x) (== x 'x) (== q ,(quasiquoted `#(,@(iota long) ,(unquoted 'x)))))))
  (let ((xs (names 'x many)))
    (test-equal "many variables, and as many goals"
      (list (iota many))
      (answers `(fresh ,xs (== q ,(quasiquoted (map unquoted xs)))
                       ,@(map (lambda (x i) `(== ,x ,i)) xs (iota many)))))
    (test-equal "many globals in a query and in a relation"
      `(((,(iota many))))
      (value-of `(for-each (lambda (x i) (module-define! (current-module) x i)) ',xs (iota ,many))
                `(define-relation (allo l) (== l (list ,@xs)))
                `(run* (q) (== q (list ,@xs)) (allo q))))
    (test-equal "each in a record"
      (list many)
      (map caar
           (value-of '(use-modules (srfi srfi-9))
                     '(define-record-type <box> (box item) box? (item unbox))
                     '(register-term-type! <box>)
                     `(run* (q) (fresh ,xs (== ,(car xs) ,many)
                                       ,@(map (lambda (x) `(== (box ,x) (box q))) xs))))))
    (test-equal "many variables in a pattern"
      (list (- many 1))
      (answers `(matche (',(iota many)) ((,(map unquoted xs)) (== q ,(last xs))))))
    (test-equal "a long head"
      `(((,(- many 1))))
      (value-of '(define-constraint (row items out))
                `(define-rules (forall (out ,@xs) (forget (row (list ,@xs) out))
                                 => (== out ,(last xs))))
                `(run* (q) (row (iota ,many) q)))))
  (test-equal "many clauses"
    (iota many) (answers `(conde ,@(map (lambda (i) `((== q ,i))) (iota many)))))
  (test-equal "a long or"
    '(7) (answers `(== q (or ,@(make-list many #f) 7 (car '())))))
  (test-equal "many rules keep their order, and each is replaced by its namesake"
    '(((new)) ((new)))
    (let ((rules (lambda (value)
                   `(define-rules
                      ,@(map (lambda (name i)
                               `(forall ,name (x) (forget (ask ,(quotient i 2) x))
                                  => (== x ',(if (even? i) value 'later))))
                             (names 'rule 100) (iota 100))))))
      (value-of '(define-constraint (ask n x)) (rules 'old) (rules 'new)
                '(run* (q) (conde ((ask 0 q)) ((ask 49 q))))))))
