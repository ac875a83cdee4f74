;;; Relations over data, and recursion that ends.
(define-module (chrkanren tables)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine best)
  #:use-module (chrkanren engine copies)
  #:use-module (chrkanren engine goals)
  #:use-module (chrkanren engine scope)
  #:use-module (chrkanren engine source)
  #:use-module (chrkanren engine subsuming)
  #:use-module (srfi srfi-1)
  #:export (define-facts define-tabled tabled))

(define-syntax define-facts
  (lambda (form)
    "(define-facts (name field ...) [docstring] rows)
Define a relation that holds of each of the list ROWS, in order.  It is indexed on demand."
    (define (definition name fields documentation rows)
      (check-variables form fields #t)
      #`(define #,name (documented (make-facts '#,name #,(length fields) #,rows) #,documentation)))
    (syntax-case form ()
      ((_ (name field ...) rows)
       (identifier? #'name)
       (definition #'name #'(field ...) #f #'rows))
      ((_ (name field ...) text rows)
       (and (identifier? #'name) (string? (syntax->datum #'text)))
       (definition #'name #'(field ...) #'text #'rows))
      (_ (syntax-violation #f "expected (name field ...), then the list of rows" form)))))

(define (make-tabled body preference compared surroundings)
  (make-tabled-relation body preference compared surroundings solvable? unbeateno))

(eval-when (expand load eval)
  (define (lexical-variables form)
    (define (walk form found)
      (syntax-case form ()
        ((head . tail) (walk #'tail (walk #'head found)))
        (#(item ...) (walk #'(item ...) found))
        (_ (and (identifier? form) (eq? (car (binding-of form)) 'lexical)) (cons form found))
        (_ found)))
    (distinct-identifiers (walk form '())))

  (define (tabled-expression form name parameters body)
    (define (position-of parameter)
      (and (identifier? parameter)
           (list-index (lambda (each) (bound-identifier=? each parameter)) parameters)))
    (define (expand body preference compared documentation)
      (syntax-case body ()
        ((keyword parameter . rest)
         (and (not preference) (memq (syntax->datum #'keyword) '(#:min #:max)))
         (expand #'rest (datum->syntax #'here (keyword->symbol (syntax->datum #'keyword)))
                 (or (position-of #'parameter)
                     (syntax-violation #f "expected one of the parameters" form #'parameter))
                 documentation))
        ((keyword flag . rest)
         (and (not preference) (eq? (syntax->datum #'keyword) #:subsume?))
         (case (syntax->datum #'flag)
           ((#t) (expand #'rest 'subsume compared documentation))
           ((#f) (expand #'rest #f compared documentation))
           (else (syntax-violation #f "expected #t or #f after #:subsume?" form #'flag))))
        ((text goal . rest)
         (and (not documentation) (string? (syntax->datum #'text)))
         (expand #'(goal . rest) preference compared #'text))
        ((keyword . _)
         (keyword? (syntax->datum #'keyword))
         (syntax-violation #f "expected goals, after at most one #:min or #:max or #:subsume?"
                           form #'keyword))
        ((goal ...)
         (eq? preference 'subsume)
         (let ((arguments (append parameters (remove position-of (lexical-variables body)))))
           (expand #`((subsuming (list #,@arguments) (fresh () goal ...)))
                   #f compared documentation)))
        ((goal ...)
         #`(documented
            (make-tabled #,(relation-expression form name parameters #'(goal ...) #f #f)
                         '#,preference #,compared
                         (lambda () (list #,@(remove position-of (lexical-variables body)))))
            #,documentation))
        (_ (syntax-violation #f "expected goals" form))))
    (check-variables form parameters #t)
    (expand body #f 0 #f)))

(define-syntax tabled
  (lambda (form)
    "(tabled (parameter ...) [#:min parameter | #:max parameter | #:subsume? #t] goal ...)
Return a relation like one that define-tabled defines."
    (syntax-case form ()
      ((_ (parameter ...) . body) (tabled-expression form #'tabled #'(parameter ...) #'body))
      (_ (syntax-violation #f "expected a list of parameters, then goals" form)))))

;; The body is lowered in this second step, when every internal definition around it is known.
(define-syntax named-tabled
  (lambda (form)
    (syntax-case form ()
      ((_ definition)
       (syntax-case #'definition ()
         ((_ (name parameter ...) . body)
          (tabled-expression #'definition #'name #'(parameter ...) #'body)))))))

(define-syntax define-tabled
  (lambda (form)
    "(define-tabled (name parameter ...) [#:min parameter | #:max parameter | #:subsume? #t]
  [docstring] goal ...)
Define a relation that holds when every GOAL does.  A query works out each of its calls once, and
gets each answer once.  With #:min or #:max, only the answers with the best value of that
parameter are kept.  With #:subsume?, an answer that an earlier one covers is dropped."
    (syntax-case form ()
      ((_ (name parameter ...) . body) (identifier? #'name) #`(define name (named-tabled #,form)))
      (_ (syntax-violation #f "expected (name parameter ...), then goals" form)))))
