;;; Expressions of the guest language as Scheme expressions.
;;;
;;; Inside the Scheme code a natural is an integer, a boolean is #t or #f, a list is a list, a
;;; function is a procedure, and any other value is (Constructor field ...).
(define-module (chrkanren synthesis translation)
  #:use-module (chrkanren synthesis task)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (make-namer representation construction field-reference mentions translate-function))

;;; Names

;; Every name that the generated code takes from Guile, or binds for itself.
(define reserved
  '(define let if cond case else quote and + - = >= zero? null? eq? cons car cdr cadr caddr cadddr
    list list? list-ref length map error pair? boolean? procedure? exact-integer? vector?
    vector-ref vector-copy vector->list list->vector equal? subject datum made-by?))

(define (make-namer)
  "A procedure (namer key [wish]) that gives each KEY a name of its own, like the symbol WISH."
  (define names (make-hash-table))
  (define taken reserved)
  (lambda* (key #:optional (wish key))
    (or (hash-ref names key)
        (let try ((name (string->symbol (symbol->string wish))))
          (cond ((memq name taken) (try (symbol-append name '*)))
                (else (set! taken (cons name taken))
                      (hash-set! names key name)
                      name))))))

(define (mentions code)
  "The symbols in CODE, outside quotations."
  (match code
    (('quote _) '())
    ((parts ...) (append-map mentions parts))
    (_ (if (symbol? code) (list code) '()))))

;;; Data

(define (representation task type)
  "The shape of TYPE, if Scheme has values of its own for it.  A chain of itself is a tree."
  (match (type-shape (task-constructors task) type)
    (('chain _ _ (? (cut eq? <> type))) #f)
    (shape shape)))

(define (representation-for task tag)
  (representation task (second (assq tag (task-constructors task)))))

(define (construction task tag fields)
  "The code that makes a TAG from the code of its FIELDS."
  (match (cons (and=> (representation-for task tag) car) fields)
    (('boolean) (eq? tag 'True))
    (('natural) 0)
    (('natural (? number? n)) (+ n 1))
    (('natural ('+ code n)) `(+ ,code ,(+ n 1)))
    (('natural code) `(+ ,code 1))
    (('chain) ''())
    (('chain item ('quote ())) `(list ,item))
    (('chain item ('list . items)) `(list ,item ,@items))
    (('chain item rest) `(cons ,item ,rest))
    ((#f) `'(,tag))
    ((#f . _) `(list ',tag ,@fields))))

(define (field-reference value position)
  "The code for a field of VALUE, which is (Constructor field ...)."
  (if (< position 3)
      (list (list-ref '(cadr caddr cadddr) position) value)
      `(list-ref ,value ,(+ position 1))))

(define (selection task subject clauses)
  "The code that looks at the variable SUBJECT and runs one of CLAUSES, each (tag names code)."
  (define (branch tag . parts)
    (match (assq tag clauses)
      ((_ names code)
       (match (filter (lambda (binding) (memq (car binding) (mentions code))) (zip names parts))
         (() code)
         (bindings `(let ,bindings ,code))))))
  (define tagged-branch
    (match-lambda
      ((tag names _)
       (apply branch tag (list-tabulate (length names) (cut field-reference subject <>))))))
  (match (cons (and (pair? clauses) (representation-for task (caar clauses))) clauses)
    ((('boolean) . _) `(if ,subject ,(branch 'True) ,(branch 'False)))
    ((('natural end link) . _) `(if (zero? ,subject) ,(branch end) ,(branch link `(- ,subject 1))))
    ((('chain end link _) . _)
     `(if (null? ,subject) ,(branch end) ,(branch link `(car ,subject) `(cdr ,subject))))
    ((#f) `(error "a value of an empty type:" ,subject))
    ((#f clause) (tagged-branch clause))
    (_ `(case (car ,subject)
          ,@(map (lambda (clause) `((,(car clause)) ,(tagged-branch clause))) clauses)))))

;;; Expressions

(define (binders namer names)
  "The Scheme names for NAMES.  Of two that are alike, the first is the one that counts."
  (map (lambda (name position)
         (if (memq name (take names position)) (namer (list name position) name) (namer name)))
       names (iota (length names))))

(define (translate task namer expression bound)
  (define (here expression) (translate task namer expression bound))
  (define (under names body) (translate task namer body (append names bound)))
  (define (constant? name)
    (and (not (memq name bound)) (and=> (helper-type task name) symbol?)))
  (match expression
    ((? symbol? name) (if (constant? name) (list (namer name)) (namer name)))
    (('lambda names body) `(lambda ,(binders namer names) ,(under names body)))
    (('match subject ((tags . names) bodies) ...)
     (let ((subject (here subject))
           (clauses (zip tags (map (cut binders namer <>) names) (map under names bodies))))
       (if (or (symbol? subject) (null? (concatenate names)))
           (selection task subject clauses)
           `(let ((subject ,subject)) ,(selection task 'subject clauses)))))
    (((? constructor? tag) . fields) (construction task tag (map here fields)))
    (_ (map here expression))))

(define (translate-function task namer name code prologue)
  "The definition of NAME as CODE, a `lambda'.  Each call first runs the expressions PROLOGUE."
  (match (translate task namer code '())
    (('lambda names body) `(define (,(namer name) ,@names) ,@prologue ,body))))
