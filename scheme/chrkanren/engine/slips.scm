;;; The usual slips that can be seen at expansion.  Each is a syntax error or a warning, with a hint.
(define-module (chrkanren engine slips)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine scope)
  #:use-module (chrkanren engine source)
  #:use-module (chrkanren engine source-files)
  #:use-module (srfi srfi-1)
  #:export (check-arity check-clause check-connective check-predicate predicate-hint))

;;; While a file is compiled its definitions have no values, and one of them may hide an import.
;;; So a verdict that rests on the value of a global consults the file first.

(define (definitions-in file)
  "Return a table from each name that FILE defines to `relation', `procedure' or `unknown'."
  (define table (make-hash-table))
  (define (definer? datum)
    (and (symbol? datum) (or (eq? datum 'set!) (string-prefix? "def" (symbol->string datum)))))
  (define* (note! target #:optional (kind 'procedure))
    (cond ((not (pair? target)) (hashq-set! table target 'unknown))
          (else (hashq-create-handle! table (car target) kind))))
  (define (walk datum)
    (when (pair? datum)
      (when (and (definer? (car datum)) (pair? (cdr datum)))
        (if (and (eq? (car datum) 'define-values) (list? (cadr datum)))
            (for-each note! (cadr datum))
            (note! (cadr datum)
                   (if (memq (car datum) '(defrel define-relation define-constraint))
                       'relation
                       'procedure))))
      (pair-for-each (lambda (rest) (walk (car rest))) (drop-right datum 0))))
  (for-each walk (forms-in-file file))
  table)

(define last-consulted (make-thread-local-fluid '(#f . #f)))

(define (definition-near form identifier)
  "Return how the file of FORM defines the name of IDENTIFIER, or #f if it does not."
  (let* ((file (find-source-file (file-of form)))
         (status (and file (stat file #f))))
    (and status
         (let ((version (list file (stat:size status) (stat:mtime status) (stat:mtimensec status))))
           (unless (equal? version (car (fluid-ref last-consulted)))
             (fluid-set! last-consulted (cons version (definitions-in file))))
           (hashq-ref (cdr (fluid-ref last-consulted)) (syntax->datum identifier))))))

(define arities
  `((,== . 2) (,=== . 2) (,=/= . 2) (,absento . 2) (,linked-variables . 2)
    (,symbolo . 1) (,numbero . 1) (,stringo . 1) (,reifying . 1)))

(define (check-arity scope form operator operands)
  "Refuse FORM if it calls a built-in goal with the wrong number of OPERANDS."
  (let ((arity (assq-ref arities (value-of scope operator))))
    (when (and arity (not (= arity (length operands))) (not (definition-near form operator)))
      (syntax-violation (syntax->datum operator)
                        (simple-format #f "wrong number of arguments: it takes ~a but was given ~a"
                                       arity (length operands))
                        form))))

(define (check-clause scope who clause goals)
  "Refuse CLAUSE if its GOALS are really the parts of one goal."
  (define (operator? form)
    (cond ((transformer-of scope form)
           => (lambda (transformer) (procedure-property transformer 'lower-goal)))
          ((or (not (identifier? form)) (slot-of scope form)) #f)
          ((not (eq? (car (binding-of form)) 'global)) #f)
          ((value-of scope form)
           => (lambda (value)
                (and (procedure? value) (not (eq? (definition-near clause form) 'unknown)))))
          (else (memq (definition-near clause form) '(relation procedure)))))
  (define (constant? form)
    (syntax-case form ()
      ((keyword _) (or (means? scope #'keyword #'quote) (means? scope #'keyword #'quasiquote)))
      ((_ . _) #f)
      (_ (not (identifier? form)))))
  (when (and (pair? goals)
             (or (operator? (car goals))
                 (and (identifier? (car goals)) (any constant? (cdr goals)))))
    (syntax-violation
     who
     (simple-format #f "a clause is a list of goals, so the goal ~s needs parentheses of its own"
                    (abbreviated goals))
     clause)))

(define (check-connective scope form)
  "Warn if FORM is an `and' or an `or' that takes a goal for a test, and so drops some goal."
  (define (connective? keyword) (or (means? scope keyword #'and) (means? scope keyword #'or)))
  (define (makes-goals? name)
    (and (identifier? name)
         (not (slot-of scope name))
         (eq? (car (binding-of name)) 'global)
         (let ((value (value-of scope name)))
           (and (or (not value) (operator? value))
                (case (definition-near form name)
                  ((relation) #t)
                  ((#f) value)
                  (else #f))))))
  (define (goal-form? operand)
    (syntax-case operand ()
      ((keyword part ...)
       (connective? #'keyword)
       (and (pair? #'(part ...)) (every goal-form? #'(part ...))))
      ((operator . _)
       (cond ((transformer-of scope #'operator)
              => (lambda (transformer) (procedure-property transformer 'lower-goal)))
             (else (makes-goals? #'operator))))
      (_ #f)))
  (syntax-case form ()
    ((keyword operand ... last)
     (any goal-form? #'(operand ...))
     (let ((and? (means? scope #'keyword #'and)))
       (simple-format (current-warning-port)
                      ";;; ~a: warning: ~a keeps only ~a of its goals: write ~s~%"
                      (position-of form) (if and? "and" "or") (if and? "the last" "the first")
                      (cons (if and? 'conj 'disj) (abbreviated #'(operand ... last))))))
    (_ #f)))

(define (predicate-hint keyword call)
  (simple-format #f "~a takes a predicate and then its arguments, not a call: write ~s"
                 keyword
                 (if (memq (car call) '(and or not))
                     `(,keyword (lambda (x ...) ,call) x ...)
                     (cons keyword call))))

(define (check-predicate scope clause keyword predicate)
  "Refuse the guard CLAUSE if its PREDICATE is a test, whose value cannot be a procedure."
  (define (test? form)
    (syntax-case form ()
      ((operator operand ...)
       (cond ((means? scope #'operator #'and) (any test? (last-pair #'(#f operand ...))))
             ((means? scope #'operator #'or) (every test? #'(operand ...)))
             (else
              (let ((name (syntax->datum #'operator))
                    (value (value-of scope #'operator)))
                (and value
                     (or (memq value (list < > <= >= = not var?))
                         (and (string-suffix? "?" (symbol->string name))
                              (eq? value (global-value name '(guile)))))
                     (not (definition-near clause #'operator)))))))
      (_ #f)))
  (when (test? predicate)
    (let ((keyword (syntax->datum keyword)))
      (syntax-violation keyword (predicate-hint keyword (abbreviated predicate)) clause))))
