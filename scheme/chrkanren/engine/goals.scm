;;; The forms that make goals and relations.
(define-module (chrkanren engine goals)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine externals)
  #:use-module (chrkanren engine lower)
  #:use-module (chrkanren engine packing)
  #:use-module (chrkanren engine scope)
  #:use-module (chrkanren engine source)
  #:autoload (chrkanren engine slips) (check-clause)
  #:export (fresh conde conda condu onceo project depth-first exhaustively
            define-relation defrel relation-expression))

(eval-when (expand load eval)
  (define (lower-fresh scope variables goals)
    (call-with-slots scope variables variables
                     (lambda (inner slots) `(fresh (vector ,@slots) ,(lower-goals inner goals)))))

  (define (clauses-lowerer name)
    (lambda (scope form)
      (define (lower-clause clause)
        (syntax-case clause ()
          ((first goal ...) (means? scope #'first #'else) (lower-clause #'(succeed goal ...)))
          ((goal more ...)
           (begin
             (check-clause scope name clause #'(goal more ...))
             (lower-goals scope #'(goal more ...))))
          (() (lower-clause #'(succeed)))
          (_ (syntax-violation name "expected a list of goals" form clause))))
      (syntax-case form ()
        ((_ clause ...) (cons name (map-in-order lower-clause #'(clause ...))))
        (_ (syntax-violation name "expected clauses, each a list of goals" form)))))

  (define (variables-lowerer lower)
    (lambda (scope form)
      (syntax-case form ()
        ((_ (variable ...) goal ...)
         (begin
           (check-variables form #'(variable ...) #f)
           (lower scope #'(variable ...) #'(goal ...))))
        (_ (syntax-violation #f "expected a list of variables, then goals" form)))))

  (define (relation-expression form name parameters goals documentation always-suspends?)
    (define-values (site externals)
      (lower-site 'relation name form parameters
                  (lambda (scope)
                    (if (or always-suspends? (not (= (length goals) 1)))
                        (lower-fresh scope '() goals)
                        (lower-goals scope goals)))))
    #`(relation-from #,(quoted (pack site)) #,documentation #,@(externals-readers externals)))

  (define (within-lowerer kind)
    (lambda (scope form)
      (syntax-case form ()
        ((_ goal ...) `(within ',kind ,(lower-goals scope #'(goal ...))))
        (_ (syntax-violation #f "expected goals" form)))))

  (define (relation-definition form always-suspends?)
    (syntax-case form ()
      ((_ (name parameter ...) goal ...)
       (identifier? #'name)
       (begin
         (check-variables form #'(parameter ...) #t)
         ;; The body is lowered later, when every internal definition around it is known.
         (open-definition #'name #`(relation #,form #,always-suspends?))))
      (_ (syntax-violation #f "expected (name parameter ...), then goals" form)))))

(define-syntax fresh
  (goal-syntax (variables-lowerer lower-fresh) "(fresh (variable ...) goal ...)
Every GOAL holds, for some values of the new VARIABLEs."))

(define-syntax conde
  (goal-syntax (clauses-lowerer 'conde) "(conde (goal ...) ...)
Every GOAL of some clause holds.  The clauses are searched fairly."))

(define-syntax conda
  (goal-syntax (clauses-lowerer 'conda) "(conda (test goal ...) ...)
Run the first clause whose TEST has an answer, and no other."))

(define-syntax condu
  (goal-syntax (clauses-lowerer 'condu) "(condu (test goal ...) ...)
Like conda, but keep only the first answer of TEST."))

(define-syntax project
  (goal-syntax
   (variables-lowerer
    (lambda (scope variables goals)
      (lower-bindings scope variables
                      (map (lambda (variable) `(project ,(lower-term scope variable))) variables)
                      (lambda (inner) (lower-fresh inner '() goals)))))
   "(project (variable ...) goal ...)
Run the GOALs with each VARIABLE standing for its present value, for Scheme code to use."))

(define-syntax depth-first
  (goal-syntax (within-lowerer 'depth-first) "(depth-first goal ...)
Every GOAL holds.  They are searched in Prolog's order, so an endless clause hides later ones."))

(define-syntax exhaustively
  (goal-syntax (within-lowerer 'exhaustive) "(exhaustively goal ...)
Every GOAL holds.  What follows depends on all of their answers, so no table may recur here."))

(define (onceo goal)
  "Return the goal that has the first answer of GOAL and no other."
  (condu (goal)))

(define (relation-from packed-site documentation . readers)
  (let ((site (unpack packed-site)))
    (documented (make-relation site (externals-thunk site (join-readers readers))) documentation)))

(define-syntax relation
  (lambda (form)
    (syntax-case form ()
      ((_ definition always-suspends?)
       (syntax-case #'definition ()
         ((_ (name parameter ...) text goal more ...)
          (string? (syntax->datum #'text))
          (relation-expression #'definition #'name #'(parameter ...) #'(goal more ...) #'text
                               (syntax->datum #'always-suspends?)))
         ((_ (name parameter ...) goal ...)
          (relation-expression #'definition #'name #'(parameter ...) #'(goal ...) #f
                               (syntax->datum #'always-suspends?))))))))

(define-syntax define-relation
  (lambda (form)
    "(define-relation (name parameter ...) [docstring] goal ...)
Define a relation that holds when every GOAL does.  A call of it always suspends."
    (relation-definition form #t)))

(define-syntax defrel
  (lambda (form)
    "(defrel (name parameter ...) [docstring] goal ...)
Define a relation that holds when every GOAL does.  With one GOAL, a call adds no suspension."
    (relation-definition form #f)))
