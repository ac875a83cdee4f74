;;; Typing as constraints.  Each waits until its piece of the program is known, and then pushes
;;; types into the parts, so every hole is left with one constraint that says what may fill it.
;;; A well-typed program also recurs structurally.
(define-module (chrkanren synthesis typing)
  #:use-module (chrkanren)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:use-module (chrkanren synthesis context)
  #:use-module (chrkanren synthesis task)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (check-helpers check-program typed-program typed typed-under typed-clauses typed-clause
            recursive-call))

(define (has-type expression type)
  `(has-type ,expression ,(type->datum type)))

(define-constraint (typed expression context type) (has-type expression type))
(define-constraint (typed-all expressions context types) #f)
(define-constraint (typed-under names types binder context body type) (has-type body type))
(define-constraint (typed-clauses clauses earlier-tags subject subject-type context type)
  (has-type `(match ,subject . ,clauses) type))
(define-constraint (typed-clause tag names body subject subject-type context type)
  (has-type body type))
(define-constraint (same-length xs ys) #f)
(define-constraint (decreasing arguments context) #f)
(define-constraint (calls program changes) #f)

(define (all-known? terms)
  (not (any var? terms)))

(define (typed-program task program)
  "The goal that PROGRAM is a `lambda' of TASK's type."
  (match (task-type task)
    (('-> types result)
     (fresh (names body)
       (== program `(lambda ,names ,body))
       (same-length names types)
       (typed-under names types 'program (program-context task) body result)))))

(define (constructs context tag type fields)
  "The goal that TAG makes a TYPE from FIELDS."
  (== (list tag type fields) (assq tag (task-constructors (context-task context)))))

;;; Finished code

(define (check-names task owner expression bound)
  "Raise an error if EXPRESSION, the code of OWNER, uses a name that is not BOUND or in TASK."
  (let check ((expression expression) (bound bound))
    (match expression
      ((? constructor?)
       (unless (assq expression (task-constructors task))
         (complain "unknown constructor ~s in ~a" expression owner)))
      ((? name?)
       (unless (or (memq expression bound) (helper-type task expression))
         (complain "unknown variable ~s in ~a" expression owner)))
      (('lambda ((? name? names) ...) body) (check body (append names bound)))
      (('match subject (((? constructor? tags) (? name? names) ...) bodies) ...)
       (for-each (lambda (part) (check part bound)) (cons subject tags))
       (for-each (lambda (names body) (check body (append names bound))) names bodies))
      (((not (or 'lambda 'match)) _ ...) (for-each (lambda (part) (check part bound)) expression))
      (_ (complain "malformed expression ~s in ~a" expression owner)))))

(define (check-helpers task)
  "Raise an error unless every helper of TASK has the type that it declares."
  (for-each (match-lambda
              ((name type code)
               (check-names task (simple-format #f "helper ~s" name) code '())
               (when (null? (run 1 () (typed code (helper-context task)
                                             (if (pair? type) type `(-> () ,type)))))
                 (complain "helper ~s is not of type ~s, or has a match that misses a constructor"
                           name (type->datum type)))))
            (task-helpers task)))

(define (check-program task program)
  "Raise an error unless PROGRAM is a finished, well-typed program for TASK."
  (let ((name (task-name task)))
    (check-finite program)
    (match program
      (('lambda . _) (check-names task (simple-format #f "program ~s" name) program (list name)))
      (#f (complain "there is no program for ~s: #f means that `synthesize' found none" name))
      (_ (complain "the program for ~s is not a lambda: ~s" name program)))
    (when (null? (run 1 () (typed-program task program)))
      (complain "program ~s is not of type ~s, has a match that misses a constructor, or ~a"
                name (type->datum (task-type task)) "does not recur structurally"))))

;;; Expressions

(define-rules
  (forall type-variable (name context type)
    (forget (typed name context type)) (ground symbol? name)
    => (let ((found (type-of context name)))
         (if found (== type found) fail)))

  (forall type-lambda (rest context type names body types result)
    (forget (typed `(lambda . ,rest) context type))
    => (== rest (list names body))
       (== type `(-> ,types ,result))
       (same-length names types)
       (typed-under names types 'lambda context body result))

  (forall type-match (rest context type subject clauses subject-type)
    (forget (typed `(match . ,rest) context type))
    => (== rest (cons subject clauses))
       (symbolo subject-type)
       (typed subject context subject-type)
       (typed-clauses clauses '() subject subject-type context type))

  (forall type-construction (tag arguments context type fields)
    (forget (typed (cons tag arguments) context type)) (ground constructor? tag)
    => (constructs context tag type fields)
       (same-length arguments fields)
       (typed-all arguments context fields))

  (forall type-recursion (name arguments context type types)
    (forget (typed (cons name arguments) context type)) (ground recursive? context name)
    => (== `(-> ,types ,type) (task-type (context-task context)))
       (same-length arguments types)
       (typed-all arguments context types)
       (decreasing arguments context))

  (forall type-call (operator arguments context type types)
    (forget (typed (cons operator arguments) context type))
    (scheme (lambda (operator) (not (var? operator))) operator)
    => (typed operator context `(-> ,types ,type))
       (same-length arguments types)
       (typed-all arguments context types))

  (forall type-nonsense (datum context type)
    (forget (typed datum context type)) (ground (lambda (datum) (not (pair? datum))) datum)
    => fail)

  (forall type-none (context types)
    (forget (typed-all '() context types)))

  (forall type-each (expression expressions context type types)
    (forget (typed-all (cons expression expressions) context (cons type types)))
    => (typed expression context type)
       (typed-all expressions context types)))

;;; Binders

(define (ready-to-bind? names types binder)
  (and (list? names)
       (all-known? names)
       (null? (term-variables types))
       (match binder
         (('clause subject _) (not (var? subject)))
         (_ #t))))

(define (exhaustive? context type tags)
  (let ((expected (map car (constructors-of (context-task context) type))))
    (and (= (length tags) (length expected)) (lset= eq? tags expected))))

(define-rules
  (forall type-body (names types binder context body type)
    (forget (typed-under names types binder context body type))
    (scheme ready-to-bind? names types binder)
    => (if (every name? names)
           (typed body (extend-context context binder names types) type)
           fail))

  (forall type-next-clause (clause clauses tags subject subject-type context type tag names body)
    (forget (typed-clauses (cons clause clauses) tags subject subject-type context type))
    => (== clause `((,tag . ,names) ,body))
       (typed-clause tag names body subject subject-type context type)
       (typed-clauses clauses (cons tag tags) subject subject-type context type))

  (forall type-last-clause (end tags subject subject-type context type)
    (forget (typed-clauses end tags subject subject-type context type))
    (ground (lambda (end subject-type tags) (all-known? tags)) end subject-type tags)
    => (if (and (null? end) (exhaustive? context subject-type tags)) succeed fail))

  (forall type-pattern (tag names body subject subject-type context type fields)
    (forget (typed-clause tag names body subject subject-type context type))
    (scheme (lambda (tag) (not (var? tag))) tag)
    => (constructs context tag subject-type fields)
       (same-length names fields)
       (typed-under names fields `(clause ,subject ,tag) context body type)))

(define-rules
  (forall same-length-link (xs y ys x rest)
    (forget (same-length xs (cons y ys)))
    => (== xs (cons x rest))
       (same-length rest ys))

  (forall same-length-end (xs end)
    (forget (same-length xs end)) (scheme (lambda (end) (not (var? end))) end)
    => (== end '())
       (== xs '()))

  (forall same-length-turn (xs ys)
    (forget (same-length xs ys)) (scheme (lambda (xs) (not (var? xs))) xs)
    => (same-length ys xs)))

;;; Termination
;;;
;;; A recursive call changes each parameter in one of three ways: `smaller', `same' or #f, for
;;; anything else.  The program ends if one order of the parameters makes every call decrease
;;; lexicographically.

(define (changes-of context arguments)
  (map (lambda (argument position)
         (match (descent-of context argument)
           ((change . i) (and (= i position) change))
           (#f #f)))
       arguments (iota (length arguments))))

(define (lexicographic? calls)
  ;; A parameter that some call shrinks and none disturbs can come first, and settles those calls.
  (or (null? calls)
      (match (find (lambda (column) (and (memq 'smaller column) (every identity column)))
                   (apply zip calls))
        (#f #f)
        (column (lexicographic? (filter-map (lambda (call change) (and (eq? change 'same) call))
                                            calls column))))))

(define (terminating program changes)
  (if (lexicographic? changes) (calls program changes) fail))

(define (recursive-call context arguments)
  "The goal that the program still ends if it calls itself on ARGUMENTS.  A hole is any change."
  (terminating (context-program context) (list (changes-of context arguments))))

(define-rules
  (forall note-recursive-call (arguments context)
    (forget (decreasing arguments context)) (scheme all-known? arguments)
    => (recursive-call context arguments))

  (forall gather-recursive-calls (program these those)
    (forget (calls program these) (calls program those))
    => (terminating program (lset-union equal? these those))))
