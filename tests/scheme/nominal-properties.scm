;;; Terms with binders and holes, against a model in which bound names are de Bruijn indices.
(use-modules (chrkanren) (chrkanren nominal) (chrkanren rules) (chrkanren sets)
             (ice-9 match) (srfi srfi-1) (srfi srfi-26) (srfi srfi-64)
             (support harness) (support random))

;;; Random problems
;;;
;;; The names are a, b and c.  The holes #:x and #:y are any terms, and #:s is a set.

(define names '(a b c))

(define (random-term size holes sets?)
  (define (smaller) (random-term (- size 1) holes sets?))
  (define deeper (if (> size 0) 1 0))
  (one-of (3 (pick names))
          (1 0)
          ((* 2 (length holes)) (pick holes))
          ((* 9 deeper) `(tie ,(pick names) ,(smaller)))
          ((* 3 deeper) `(cons ,(smaller) ,(smaller)))
          ((if sets? (* 6 deeper) 0)
           `(set* ,@(several 0 2 (random-term (quotient size 2) holes #f))
                  ,(if (and (pair? holes) (chance? 0.6)) '#:s '(set))))))

(define (resembling term holes)
  "Return TERM with some names changed and some parts made holes, so that the two may be equal."
  (match term
    (('tie name body) `(tie ,(pick names) ,(resembling body holes)))
    (('set* . parts) `(set* ,@(map (cut resembling <> holes) (shuffle (drop-right parts 1)))
                            ,(if (chance? 0.5) '#:s (last parts))))
    ((? (lambda (_) (chance? 0.4))) (pick holes))
    (('cons . parts) `(cons ,@(map (cut resembling <> holes) parts)))
    ((? symbol?) (pick names))
    (_ term)))

(define (random-clause sets?)
  (let* ((holes (if sets? '(#:x) '(#:x #:y)))
         (term `(tie ,(pick names) ,(random-term (between 0 2) holes sets?))))
    (one-of (8 `(== ,term ,(resembling term holes)))
            (3 `(=/= ,term ,(resembling term holes)))
            (1 `(,(pick '(== =/=)) ,(pick holes) ,(random-term 1 holes sets?)))
            (2 `(hasho ,(pick names) ,(random-term 1 holes sets?)))
            (2 `(absento ,(random-term 0 holes #f) ,(if (chance? 0.5) term (pick holes))))
            (1 `(numbero ,(pick holes))))))

(define (random-universes sets?)
  (let ((terms `(0 ,@names ,@(several 2 2 (random-term 2 '() #f)))))
    (if sets?
        `((#:x ,@terms) (#:s (set) (set a) (set b) (set a b) (set c 0) (set a b c)))
        `((#:x ,@terms) (#:y ,@terms)))))

;;; The model

(define (nameless term values bound)
  (define (visit part) (nameless part values bound))
  (match term
    ((? keyword?) (visit (assq-ref values term)))
    ((? symbol?) (match (list-index (cut eq? term <>) bound) (#f term) (index (vector index))))
    (('tie name body) (list 'tie (nameless body values (cons name bound))))
    (('cons . parts) (cons 'cons (map visit parts)))
    (('set . elements) (cons 'set (as-set (map visit elements))))
    (('set* . parts)
     (cons 'set (as-set (append (map visit (drop-right parts 1)) (cdr (visit (last parts)))))))
    (_ term)))

(define (as-set items)
  (sort (delete-duplicates items) (lambda (a b) (string<? (object->string a) (object->string b)))))

(define (parts term)
  (cons term (if (pair? term) (append-map parts (cdr term)) '())))

(define (holds? clause values)
  (match (cons (car clause) (map (cut nameless <> values '()) (cdr clause)))
    (('== s t) (equal? s t))
    (('=/= s t) (not (equal? s t)))
    (((or 'hasho 'absento) s t) (not (member s (parts t))))
    (('numbero t) (number? t))))

(define (solutions clauses universes)
  (match-let ((((x . xs) (y . ys)) universes))
    (filter (match-lambda
              ((i j) (every (cut holds? <> `((,x . ,(list-ref xs i)) (,y . ,(list-ref ys j))))
                            clauses)))
            (append-map (lambda (i) (map (cut list i <>) (iota (length ys)))) (iota (length xs))))))

;;; The library

(define meanings
  `((tie . ,tie) (cons . ,cons) (set . ,set) (set* . ,set*)
    (== . ,==) (=/= . ,=/=) (hasho . ,hasho) (absento . ,absento) (numbero . ,numbero)))

(define (build form values)
  (match form
    ((head . parts) (apply (assq-ref meanings head) (map (cut build <> values) parts)))
    ((? number?) form)
    (_ (assq-ref values form))))

(define (with-values universes proceed)
  (fresh-nom (a b c)
    (fresh (x y)
      (if (assq #:s universes) (seto y) succeed)
      (proceed `((a . ,a) (b . ,b) (c . ,c) ,@(map cons (map car universes) (list x y)))))))

(define (filling universe index values)
  (apply disj (map (lambda (term i) (conj (== index i) (build `(== ,(car universe) ,term) values)))
                   (cdr universe) (iota (length (cdr universe))))))

(define (solve universes goals-for)
  "Return the places in UNIVERSES of the solutions of (GOALS-FOR values fillings)."
  (as-set (map car (run* (i j)
                     (with-values universes
                       (lambda (values)
                         (apply conj (goals-for values (map (cut filling <> <> values)
                                                            universes (list i j))))))))))

(define (orders items)
  (if (null? items)
      '(())
      (append-map (lambda (item) (map (cut cons item <>) (orders (delete item items)))) items)))

(define (in-every-order sets?)
  (let* ((clauses (several 1 3 (random-clause sets?)))
         (universes (random-universes sets?))
         (expected (as-set (solutions clauses universes))))
    (define (goals values fillings)
      (append (map (cut build <> values) clauses)
              (if (< (length clauses) 3) fillings (list (apply conj fillings)))))
    (map (lambda (order)
           (agreement expected
                      (solve universes
                             (lambda (values fillings)
                               (map (cut list-ref (goals values fillings) <>) order)))
                      clauses universes 'order order))
         (orders (iota (min 4 (+ 2 (length clauses))))))))

;;; Answers, read back as goals

(define (with-meaning term known proceed)
  "Call PROCEED on TERM with a name or variable for each one shown, and on all those now KNOWN."
  (define (shown? term)
    (or (nom? term) (and (symbol? term) (string-prefix? "_." (symbol->string term)))))
  (define (add value) (proceed value (acons term value known)))
  (cond ((assoc term known) => (lambda (found) (proceed (cdr found) known)))
        ((nom? term) (fresh-nom (n) (add n)))
        ((shown? term) (fresh (x) (add x)))
        ((pair? term)
         (with-meaning (car term) known
           (lambda (first known)
             (with-meaning (cdr term) known
               (lambda (rest known) (proceed (cons first rest) known))))))
        ((term-parts term)
         (with-meaning (term-parts term) known
           (lambda (parts known) (proceed (apply (if (tie? term) tie vector) parts) known))))
        (else (proceed term known))))

(define goal-of-entry
  (match-lambda
    (('swap () x y) (== x y))
    (('swap ((a b) . more) x y)
     (fresh (z) (== (tie a (tie b x)) (tie b (tie a z))) (goal-of-entry `(swap ,more ,z ,y))))
    (('=/= . pairs) (=/= (map first pairs) (map second pairs)))
    (('num x) (numbero x))
    (('set x) (seto x))
    (('not-ino x s) (not-ino x s))
    (('absento-elements part s) (disj (absento part s) (== part s)))
    ((name . arguments) (apply (assq-ref meanings name) arguments))))

(define (through-answers sets?)
  (let* ((clauses (several 1 3 (random-clause sets?)))
         (universes (random-universes sets?))
         (answers (run* (q)
                    (with-values universes
                      (lambda (values)
                        (apply conj (== q (map cdr values))
                               (map (cut build <> values) clauses)))))))
    (define (goal-of answer values)
      (with-meaning answer (map cons (take (caar answer) 3) (map cdr values))
        (match-lambda*
          ((((terms) . entries) _)
           (apply conj (== terms (map cdr values)) (map goal-of-entry entries))))))
    (list (agreement (as-set (solutions clauses universes))
                     (solve universes
                            (lambda (values fillings)
                              `(,@fillings ,(apply disj (map (cut goal-of <> values) answers)))))
                     clauses universes answers))))

(test-topic "nominal properties"
  (test-property "every order of goals has the model's solutions"
    (scaled 25 2) (cut in-every-order #f))
  (test-property "also with sets" (scaled 10 1) (cut in-every-order #t))
  (test-property "answers with holes say just what the goals do"
    (scaled 100 5) (cut through-answers #f))
  (test-property "also with sets" (scaled 40 3) (cut through-answers #t)))
