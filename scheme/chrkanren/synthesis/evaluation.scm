;;; Evaluation as constraints.  It runs as far as the program is known and waits on each hole,
;;; with the hole's environment and as much of its value as the example's output implies.
;;;
;;; Nothing waits for a value that it does not inspect.  So a `match' sends each example to one
;;; clause, a constructor takes the output apart, and a helper such as `append', once it has its
;;; first argument, runs on and tells the second what it must be.
;;;
;;; An environment is a list of frames, (names . values).  A function is a helper's name,
;;; (closure lambda-expression environment), or (recur) for the program itself.  A site is
;;; (depth name key task program): how much deeper calls may nest, and what the globals mean.
(define-module (chrkanren synthesis evaluation)
  #:use-module (chrkanren)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:use-module (chrkanren synthesis examples)
  #:use-module (chrkanren synthesis task)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (evaluate-examples))

(define (bindings environment)
  (append-map (match-lambda
                (((names ...) . (values ...)) (zip names values))
                (frame (list frame)))
              environment))

(define-constraint (evaluate expression environment site value)
  `(evaluates ,expression ,(bindings environment) ,value))
(define-constraint (evaluate-all expressions environment site values) #f)
(define-constraint (look-up name environment site value) #f)
(define-constraint (scan-frame name names values environment site value) #f)
(define-constraint (select subject clauses environment site value)
  `(evaluates (match ,subject . ,clauses) ,(bindings environment) ,value))
(define-constraint (call function arguments site value)
  `(gives ,function ,arguments ,value))
(define-constraint (enter code environment arguments site value)
  `(gives ,code ,arguments ,value))
(define-constraint (recall key arguments site value) #f)
(define-constraint (returns key arguments value) #f)

;; Calls may nest this much deeper than the largest example is large.  Without a bound, one
;; candidate that builds a tower of exponents would hold up all the larger ones.
(define spare-depth 256)

(define (evaluate-examples task program examples)
  "The goal that PROGRAM gives the output of each of the parsed EXAMPLES."
  (let* ((key (make-symbol "examples"))
         (depth (+ spare-depth (fold max 0 (map value-size examples))))
         (site (list depth (task-name task) key task program))
         ;; A large example is the likeliest to refute a candidate, so it should wake first.
         (ordered (stable-sort examples (lambda (a b) (> (value-size a) (value-size b))))))
    (define (for-examples goal)
      (fold-right (lambda (example rest) (conj (apply goal example) rest)) succeed ordered))
    (conj (for-examples (lambda (inputs output) (returns key inputs output)))
          (for-examples (lambda (inputs output) (enter program '() inputs site output))))))

;;; Expressions

(define-rules
  (forall evaluate-variable (name environment site value)
    (forget (evaluate name environment site value)) (ground symbol? name)
    => (look-up name environment site value))

  (forall evaluate-match (subject clauses environment site value inspected)
    (forget (evaluate `(match ,subject . ,clauses) environment site value))
    => (evaluate subject environment site inspected)
       (select inspected clauses environment site value))

  (forall evaluate-lambda (rest environment site value)
    (forget (evaluate `(lambda . ,rest) environment site value))
    => (== value `(closure (lambda . ,rest) ,environment)))

  (forall evaluate-construction (tag arguments environment site value fields)
    (forget (evaluate (cons tag arguments) environment site value)) (ground constructor? tag)
    => (== value (cons tag fields))
       (evaluate-all arguments environment site fields))

  (forall evaluate-call (operator arguments environment site value function values)
    (forget (evaluate (cons operator arguments) environment site value))
    (ground (lambda (operator) (not (eq? operator 'match))) operator)
    => (evaluate operator environment site function)
       (evaluate-all arguments environment site values)
       (call function values site value))

  (forall evaluate-none (environment site values)
    (forget (evaluate-all '() environment site values))
    => (== values '()))

  (forall evaluate-each (expression expressions environment site values value rest)
    (forget (evaluate-all (cons expression expressions) environment site values))
    => (== values (cons value rest))
       (evaluate expression environment site value)
       (evaluate-all expressions environment site rest))

  (forall select-clause (tag fields names body clauses environment site value)
    (forget (select (cons tag fields) `(((,tag . ,names) ,body) . ,clauses) environment site value))
    => (evaluate body (cons (cons names fields) environment) site value))

  (forall skip-clause (tag fields other names body clauses environment site value)
    (forget (select (cons tag fields) `(((,other . ,names) ,body) . ,clauses)
                    environment site value))
    (ground symbol? tag)
    (ground symbol? other)
    => (select (cons tag fields) clauses environment site value))

  (forall no-clause (subject environment site value)
    (forget (select subject '() environment site value))
    => fail))

;;; Variables

(define-rules
  (forall look-in-frame (name names values environment site value)
    (forget (look-up name `((,names . ,values) . ,environment) site value))
    => (scan-frame name names values environment site value))

  (forall look-up-program (name depth rest value)
    (forget (look-up name '() `(,depth ,name . ,rest) value))
    => (== value '(recur)))

  (forall look-up-helper (name depth self key task program value)
    (forget (look-up name '() (list depth self key task program) value))
    => (if (pair? (helper-type task name))
           (== value name)
           (call name '() (list depth self key task program) value)))

  (forall name-found (name names found values environment site value)
    (forget (scan-frame name (cons name names) (cons found values) environment site value))
    => (== value found))

  (forall name-passed (name other names passed values environment site value)
    (forget (scan-frame name (cons other names) (cons passed values) environment site value))
    (ground symbol? other)
    => (scan-frame name names values environment site value))

  (forall frame-passed (name values environment site value)
    (forget (scan-frame name '() values environment site value))
    => (look-up name environment site value)))

;;; Calls

(define-rules
  (forall call-helper (name arguments depth self key task program value)
    (forget (call name arguments (list depth self key task program) value)) (ground symbol? name)
    => (let ((code (helper-code task name)))
         (if code (enter code '() arguments (list depth self key task program) value) fail)))

  (forall call-closure (code environment arguments site value)
    (forget (call `(closure ,code ,environment) arguments site value))
    => (enter code environment arguments site value))

  (forall call-program (arguments depth self key rest value)
    (forget (call '(recur) arguments `(,depth ,self ,key . ,rest) value))
    (scheme (lambda (arguments) (null? (term-variables arguments))) arguments)
    => (recall key arguments `(,depth ,self ,key . ,rest) value))

  ;; Sound by induction, because typing admits only structural recursion.
  (forall answer-from-examples (key arguments known site value)
    (returns key arguments known) (forget (recall key arguments site value))
    => (== value known))

  ;; The examples are not trace-complete, so this call becomes one more.
  (forall answer-from-program (key arguments depth self task program value)
    (forget (recall key arguments (list depth self key task program) value))
    => (returns key arguments value)
       (enter program '() arguments (list depth self key task program) value))

  (forall enter-too-deep (code environment arguments rest value)
    (forget (enter code environment arguments (cons 0 rest) value))
    => fail)

  (forall enter-lambda (names body environment arguments depth rest value)
    (forget (enter `(lambda ,names ,body) environment arguments (cons depth rest) value))
    (ground positive? depth)
    => (evaluate body (cons (cons names arguments) environment) (cons (- depth 1) rest) value)))
