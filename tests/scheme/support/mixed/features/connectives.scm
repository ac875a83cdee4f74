;;; Conjunction, disjunction and fresh variables, and the plain ways to wrap and run them.
(define-module (support mixed features connectives)
  #:use-module ((chrkanren) #:select (run*))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support random))

(use-in-programs! '(chrkanren) '(chrkanren rules))

;; (pick v) gives V each term of the universe.  For x, y and z it also tells the query which.
(add-form! 'pick
  #:holds? (const #t)
  #:code (lambda (v)
           (if (memq v '(x y z))
               `(picko ,v (list ,@(universe)) ,(symbol-append 'i v))
               `(conde ,@(map (lambda (term) `((== ,v ,term))) (universe))))))

(add-form! 'all #:weight 2 #:unordered? #t
  #:generate (lambda () `(all conj ,@(several 2 2 (any-goal))))
  #:holds? (lambda (env how . goals) (every (cut holds? <> env) goals))
  #:vary (lambda (how) (pick '(conj fresh)))
  #:code (lambda (how . goals)
           (match how
             ('conj `(conj ,@(map goal->code goals)))
             ('fresh `(fresh () succeed ,@(map goal->code goals))))))

(add-form! 'any #:weight 3 #:unordered? #t
  #:generate (lambda () `(any conde ,@(several 2 3 (any-goal))))
  #:holds? (lambda (env how . goals) (any (cut holds? <> env) goals))
  #:vary (lambda (how) (pick '(conde disj disj-in-order)))
  #:code (lambda (how . goals)
           (match how
             ('conde `(conde ,@(map (compose list goal->code) goals)))
             (_ `(,how ,@(map goal->code goals))))))

(add-form! 'exists #:weight 2 #:binds? #t
  #:generate (lambda ()
               (let ((v (new-variable 'v)))
                 `(exists ,v (all conj ,(any-goal v) (pick ,v)))))
  #:holds? (lambda (env v goal)
             (any (lambda (value) (holds? goal (acons v value env))) (universe-values)))
  #:code (lambda (v goal) `(fresh (,v) ,(goal->code goal v))))

(add-form! 'wrap
  #:holds? (lambda (env wrapper goal) (holds? goal env))
  #:code (lambda (wrapper goal)
           ((part-ref (find-part 'wrapper wrapper) #:wrap)
            (goal->code goal) (variables-of goal) (arguments-of goal))))

(add-wrapper! 'relation
  (lambda (code variables arguments)
    `(let () (define-relation (r ,@arguments) ,code) (r ,@arguments))))
(add-wrapper! 'project
  (lambda (code variables arguments) `(project ,variables ,code)))

(define (all-answers relation)
  (run* (i j k) (relation i j k)))

(add-driver! 'run all-answers #:weight 3)
(add-driver! 'compiled all-answers #:weight 0 #:compiled? #t)
