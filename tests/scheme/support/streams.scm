;;; The order of answers as a program: lazy streams, with one clause for each rule
;;; of order in the reference.  It reads source text as data and shares nothing
;;; with the engine.
(define-module (support streams)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (support terms)
  #:export (ordered-answers prolog-order?))

;; A stream is (), (last substitution), (more substitution thunk), or a thunk: a suspension.

;; A search may be endless, and may double its terms or its branches at each step.
(define effort-left 0)

(define (spend! effort)
  (set! effort-left (- effort-left effort))
  (when (negative? effort-left) (throw 'too-large)))

(define prolog-order?
  ;; Whether a stream must end before the next one starts.
  (make-parameter #f))

(define (mplus stream later)
  (define (go-on rest)
    (lambda () (if (prolog-order?) (mplus (rest) later) (mplus (later) rest))))
  (match stream
    (() (later))
    (('last s) `(more ,s ,later))
    (('more s rest) `(more ,s ,(go-on rest)))
    (rest (go-on rest))))

(define (bind stream goal)
  (match stream
    (() '())
    (('last s) (goal s))
    (('more s rest) (mplus (goal s) (lambda () (bind (rest) goal))))
    (rest (lambda () (bind (rest) goal)))))

(define (when-mature stream continue)
  (if (procedure? stream)
      (lambda () (when-mature (stream) continue))
      (continue stream)))

(define (pattern-names pattern)
  (match pattern
    (('unquote name) (list name))
    ((first . rest) (lset-union eq? (pattern-names first) (pattern-names rest)))
    (_ '())))

(define (pattern->term pattern)
  (match pattern
    (('unquote name) name)
    ((first . rest) `(cons ,(pattern->term first) ,(pattern->term rest)))
    (datum `(quote ,datum))))

;; A substitution holds its built-in constraints too, under a key that is no term.
(define constraint-key (list 'constraint))

(define (occurs? part whole)
  (or (equal-terms? part whole)
      (and (pair? whole) (or (occurs? part (car whole)) (occurs? part (cdr whole))))
      (and (vector? whole) (any (lambda (each) (occurs? part each)) (vector->list whole)))))

(define (equal-terms? a b) (unify '() a b (const #f)))

(define (violated? constraint all)
  (match constraint
    (('=/= a b) (equal-terms? a b))
    (('absento part whole) (occurs? part whole))
    ((type (? unknown? x))
     (any (match-lambda ((other y) (and (eq? x y) (not (eq? type other)))) (_ #f)) all))
    (('symbolo x) (not (symbol? x)))
    (('numbero x) (not (number? x)))
    (('stringo x) (not (string? x)))))

(define (unless-violated s)
  (let ((all (filter-map (match-lambda ((key . c) (and (eq? key constraint-key) (resolve c s))))
                         (or s '()))))
    (if (and s (not (any (lambda (each) (violated? each all)) all))) `(last ,s) '())))

(define (solve program text environment s)
  (define (term text)
    (let ((term (evaluate text environment s)))
      (spend! (length (leaves term)))
      term))
  (define (same-as text) (solve program text environment s))
  (define (then stream texts)
    (fold (lambda (text stream) (bind stream (lambda (s) (solve program text environment s))))
          stream texts))
  (define (commit keep clauses)
    (match clauses
      (() '())
      (((question . gs) . clauses)
       (when-mature (same-as question)
                    (match-lambda
                      (() (commit keep clauses))
                      (stream (then (keep stream) gs)))))))
  (spend! 1)
  (match text
    ('succeed `(last ,s))
    ((or 'fail ('disj)) '())
    (('== left right) (unless-violated (unify s (term left) (term right))))
    (((and name (or '=/= 'absento 'symbolo 'numbero 'stringo)) . arguments)
     (unless-violated (acons constraint-key (cons name (map term arguments)) s)))
    (('conj . gs) (then `(last ,s) gs))
    (('disj g) (same-as g))
    (('disj g . gs) (mplus (same-as g) (lambda () (same-as `(disj ,@gs)))))
    (('fresh names . gs)
     (lambda () (solve program `(conj ,@gs) (with-unknowns names environment) s)))
    (('project _ . gs) (same-as `(fresh () ,@gs)))
    (('conde . clauses)
     (lambda () (same-as `(disj ,@(map (lambda (gs) `(conj ,@gs)) clauses)))))
    (('conda . clauses) (lambda () (commit identity clauses)))
    (('condu . clauses) (lambda () (commit (lambda (stream) `(last ,(cadr stream))) clauses)))
    (('depth-first g) (same-as g))
    (('onceo g) (same-as `(condu (,g))))
    (('matche subjects . clauses)
     (same-as `(conde ,@(map (match-lambda
                               ((patterns . gs)
                                `((fresh ,(pattern-names patterns)
                                    (== ,(pattern->term patterns) (list ,@subjects))
                                    ,@gs))))
                             clauses))))
    ((name . arguments)
     (match (find (lambda (definition) (eq? name (caadr definition))) program)
       ((keyword (_ . names) . gs)
        (solve program
               (if (or (eq? keyword 'define-relation) (> (length gs) 1))
                   `(fresh () ,@gs)
                   (car gs))
               (bound-to names (map term arguments) '())
               s))))))

(define (take-answers wanted stream)
  (match stream
    (() '())
    (('more s rest) (cons s (if (= wanted 1) '() (take-answers (- wanted 1) rest))))
    (rest (take-answers wanted (rest)))))

(define (ordered-answers program query effort)
  "Return, in order, the values of the query variables in each answer to QUERY, a `run'
form, under the definitions in PROGRAM.  Return #f if they take more than EFFORT,
which counts goals and the leaves of terms.  `depth-first' has no effect of its own."
  (match query
    (('run wanted names . gs)
     (let ((environment (with-unknowns names '()))
           (goal (if (= (length names) 1) `(conj ,@gs) `(fresh () ,@gs)))
           (answer-step (lambda (s) `(more ,s ,(lambda () (lambda () '()))))))
       (catch 'too-large
         (lambda ()
           (set! effort-left effort)
           (map (lambda (s) (name-unknowns (resolve (map cdr environment) s)))
                (take-answers wanted (bind (solve program goal environment '()) answer-step))))
         (const #f))))))
