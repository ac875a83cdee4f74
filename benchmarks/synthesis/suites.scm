;;; The benchmark's problems, and a judge that shares no code with the library.
;;;
;;; A problem is (name definitions type examples unseen-checks), with no shorthand in its values.
(define-module (suites)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (suite-names suite solves? procedure-solves?))

(define (read-forms name)
  (call-with-input-file (search-path %load-path name)
    (lambda (port) (unfold eof-object? identity (lambda (_) (read port)) (read port)))))

(define (expand value)
  (match value
    (0 '(Z))
    ((? integer?) `(S ,(expand (- value 1))))
    (#(items ...) (fold-right (lambda (item rest) `(Cons ,(expand item) ,rest)) '(Nil) items))
    ((? list?) (map expand value))
    (_ value)))

;;; Judging

(define (call definitions program inputs)
  "The output of PROGRAM, whose name is `goal', for INPUTS."
  (define globals
    (acons 'goal program (filter-map (match-lambda (('define name _ code) (cons name code)) (_ #f))
                                     definitions)))
  (let run ((form (cons 'goal inputs)) (env '()))
    (define (bind names values) (append (map cons names values) env))
    (match form
      ((? symbol?) (or (assq-ref env form) (run (assq-ref globals form) '())))
      (('lambda names body) (lambda values (run body (bind names values))))
      (('match subject ((tags . names) bodies) ...)
       (match (run subject env)
         ((tag . fields)
          (any (lambda (other names body) (and (eq? tag other) (run body (bind names fields))))
               tags names bodies))))
      ((operator . arguments)
       (let ((values (map (cut run <> env) arguments)))
         (if (and (symbol? operator) (char-upper-case? (string-ref (symbol->string operator) 0)))
             (cons operator values)
             (apply (run operator env) values)))))))

(define (solves? problem program)
  "Whether PROGRAM fits both the examples and the unseen checks of PROBLEM."
  (match problem
    ((_ definitions _ examples unseen)
     (every (match-lambda ((inputs output) (equal? output (call definitions program inputs))))
            (append examples unseen)))))

(define (abbreviate value)
  "VALUE with all the shorthand that the types of the suite `myth' allow."
  (match value
    (('True) #t)
    (('False) #f)
    (('Z) 0)
    (('S n) (+ (abbreviate n) 1))
    (((or 'Nil 'LNil 'End)) #())
    (((or 'Cons 'LCons 'Bit) item rest)
     (list->vector (cons (abbreviate item) (vector->list (abbreviate rest)))))
    ((? list?) (map abbreviate value))
    (_ value)))

(define (procedure-solves? problem procedure)
  "Whether a Scheme PROCEDURE gives each output of PROBLEM, in shorthand, however it is asked."
  (match problem
    ((_ _ _ examples unseen)
     (every (match-lambda
              ((inputs output)
               (equal? (abbreviate output)
                       (apply procedure inputs)
                       (apply procedure (map abbreviate inputs)))))
            (append examples unseen)))))

;;; Making problems

(define (combinations choices)
  (match choices
    (() '(()))
    ((firsts . rest) (append-map (lambda (x) (map (cut cons x <>) (combinations rest))) firsts))))

(define (random-value definitions type depth state)
  "A value of TYPE.  Only a constructor that has no field of its own type is used at DEPTH 0."
  (match (find (match-lambda ((_ name . _) (eq? name type))) definitions)
    (('data _ . constructors)
     (let* ((deeper? (and (positive? depth) (positive? (random 5 state))))
            (wanted (filter (lambda (c) (eq? deeper? (and (memq type c) #t))) constructors))
            (choices (if (null? wanted) constructors wanted)))
       (match (list-ref choices (random (length choices) state))
         ((tag . fields)
          (cons tag (map (lambda (field)
                           (random-value definitions field
                                         (if (eq? field type) (- depth 1) (random 4 state))
                                         state))
                         fields))))))))

(define (make-problem library pools specification)
  (match specification
    ((name needs (and type ('-> types ... _)) pool-names program)
     (let ((definitions (filter (lambda (definition) (memq (second definition) needs)) library))
           (choices (map (lambda (name) (expand (assq-ref pools name))) pool-names))
           (state (seed->random-state 1)))
       (define (example inputs) (list inputs (call definitions program inputs)))
       (define (random-input type choices pool-name)
         ;; Functions cannot be made up, and a sorted list has to stay one.
         (if (or (pair? type) (eq? pool-name 'sorted-lists))
             (list-ref choices (random (length choices) state))
             (random-value definitions type (if (eq? type 'nat) 6 4) state)))
       (list name definitions type
             (map example (combinations choices))
             (list-tabulate 20 (lambda (_)
                                 (example (map random-input types choices pool-names)))))))))

(define suite-names '(myth further sparse))

(define (suite name)
  "The problems of the suite NAME."
  (match name
    ('myth (map (match-lambda
                  ((name definitions type examples unseen)
                   (list name definitions type (expand examples) (expand unseen))))
                (read-forms "problems.scm")))
    ('further (match (read-forms "further.scm")
                ((library pools . specifications)
                 (map (cut make-problem library pools <>) specifications))))
    ;; The checks are random, so as examples they are far from trace-complete.
    ('sparse (map (match-lambda
                    ((name definitions type examples unseen)
                     (list name definitions type unseen examples)))
                  (suite 'myth)))))
