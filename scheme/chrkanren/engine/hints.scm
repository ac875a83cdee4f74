;;; The usual slips that show only when a query runs.
(define-module (chrkanren engine hints)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine exports)
  #:use-module (chrkanren engine frames)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (hint-for unbound-name))

(define (say . arguments) (apply simple-format #f arguments))

(define (unbound-name key arguments)
  "Return the name of the Scheme variable that the exception finds unbound, or #f."
  (match (cons key arguments)
    (('unbound-variable _ _ ((? symbol? name)) . _) name)
    (_ #f)))

(define (unbound-hint frame name)
  (cond ((import-hint name))
        ((eq? name (frame-operator frame))
         (say "define ~a, or import the module that has it." name))
        ((not (mentions? (frame-goal frame) (lambda (part) (eq? part name)))) #f)
        (else
         (say "if ~a is a logic variable, introduce it with ~a; if it is a symbol, quote it."
              name (if (eq? (frame-role frame) 'rule) "forall or fresh" "fresh")))))

(define (arity-hint frame)
  (match (frame-callee frame)
    ((header . _)
     (and (list? header)
          (every symbol? header)
          (not (= (length header) (length (frame-goal frame))))
          (say "call it as ~s." header)))
    (#f #f)))

(define (non-goal-hint value)
  (cond ((boolean? value) "a Scheme test is not a goal.  Write (if test succeed fail).")
        ((unspecified? value)
         "every path must end in a goal.  Add succeed after an effect, and give each
  if or cond its else.")
        ((procedure? value) "a relation becomes a goal when it is called with its arguments.")
        ((and (pair? value) (goal? (car value)))
         "join a list of goals with (apply conj goals) or (apply disj goals).")
        ((var? value) "to run the goal that a logic variable stands for, use project.")
        (else "a goal gives its result through an argument, as in (== result value).")))

(define (non-procedure-hint value)
  (cond ((goal? value) "this calls a goal, so it may have a pair of parentheses too many.")
        ((var? value) "a list with variables in it is written `(,a ,b) or (list a b).")
        (else "a list is written with a quote, a quasiquote or list.")))

(define (mentions? datum wanted?)
  "Whether one of the first parts of DATUM, which may be huge or circular, is WANTED?."
  (define room 200)
  (let search ((datum datum))
    (set! room (- room 1))
    (and (> room 0)
         (or (wanted? datum) (any search (or (term-parts datum) '()))))))

(define (variable-hint frame)
  (define (names-where test)
    (filter-map (match-lambda ((name value hidden?) (and (test value hidden?) name)))
                (frame-bindings frame)))
  (let ((hidden (names-where (lambda (value hidden?) hidden?)))
        (unknown (names-where (lambda (value hidden?) (mentions? value var?)))))
    (cond ((frame-active frame)
           (and (pair? unknown)
                (say "~s is not fully known yet.  A guard waits only for the terms that are
  given to ground, and not for the variables inside them.  (project cannot wait.)" (car unknown))))
          ((pair? hidden)
           (say "Scheme code sees a logic variable, not its value.  Put the goal inside
  (project ~s ...)." hidden))
          ((null? unknown) #f)
          ((eq? (frame-role frame) 'rule)
           (say "~s is not fully known yet.  Make the rule wait for it with a ground guard, or
  bind it first and use project." (car unknown)))
          (else
           (say "~s is not fully known yet.  Scheme code can use a logic variable only inside
  project, after the goals that bind it." (car unknown))))))

(define (hint-for frame key arguments)
  "Return a sentence on the likely cause of the exception that was raised in FRAME, or #f."
  (define (begins? start)
    (lambda (message) (and (string? message) (string-prefix? start message))))
  (match (cons key arguments)
    (('unbound-variable . _)
     (and=> (unbound-name key arguments) (lambda (name) (unbound-hint frame name))))
    (('wrong-number-of-args . _) (arity-hint frame))
    (('misc-error "chrkanren" (? (begins? "~awrong number")) . _) (arity-hint frame))
    (('misc-error "chrkanren" (? (begins? "~aexpected a goal")) (_ value) . _)
     (non-goal-hint value))
    ((or ('misc-error "chrkanren" (? (begins? "~a~s is not a procedure")) (_ value) . _)
         ('wrong-type-arg _ (? (begins? "Wrong type to apply")) (value) . _))
     (match (assq (frame-operator frame) (frame-bindings frame))
       ((_ (? procedure?) #t) (variable-hint frame))
       (_ (non-procedure-hint value))))
    (('misc-error "chrkanren" . _) #f)
    (('wrong-type-arg _ _ _ ((? goal?)))
     "a call of a relation is a goal, not a value.  Pass it a fresh variable for its result.")
    (_ (and (mentions? arguments var?)
            (or (variable-hint frame)
                "Scheme code was given a logic variable.  It sees the value inside project.")))))
