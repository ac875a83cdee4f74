;;; Synthesis of recursive programs from a type and examples, in the style of Myth and Smyth.
;;;
;;; A program is a term, and its holes are logic variables.  `well-typedo' and `fitso' wait on the
;;; holes and push types and examples into them; `fillo' fills the holes, small programs first.
;;; `synthesize' is the three together.  docs/synthesis.md gives the language and the method.
(define-module (chrkanren synthesis)
  #:use-module (chrkanren)
  #:use-module (chrkanren search)
  #:use-module (chrkanren synthesis evaluation)
  #:use-module (chrkanren synthesis examples)
  #:use-module (chrkanren synthesis refutation)
  #:use-module (chrkanren synthesis search)
  #:use-module (chrkanren synthesis source)
  #:use-module (chrkanren synthesis task)
  #:use-module (chrkanren synthesis ties)
  #:use-module (chrkanren synthesis typing)
  #:use-module (ice-9 exceptions)
  #:use-module (srfi srfi-26)
  #:use-module (srfi srfi-41)
  #:export (synthesize program->procedure program->scheme make-task well-typedo fitso fillo))

(define (make-task definitions name type)
  "Return the task of finding a function called NAME, of TYPE, with DEFINITIONS in scope.
Each of those is (data type (Constructor field-type ...) ...) or (define name type expression)."
  (let ((task (parse-task definitions name type)))
    (check-helpers task)
    task))

(define (checked-task task)
  (if (task? task) task (complain "~s is not a task; make one with make-task" task)))

(define (check-size size)
  (unless (or (not size) (and (exact-integer? size) (>= size 0)))
    (complain "#:size must be a natural number or #f, not ~s" size)))

(define-constraint (well-typedo task program)
  #:documentation "PROGRAM is a `lambda' of TASK's type whose recursion is structural.")

(define-constraint (fitso task program examples)
  #:documentation "PROGRAM gives the output of each of EXAMPLES, a list of ((input ...) output).
Use it with `well-typedo', since it takes on trust that the program's recursion ends.")

(define-rules
  (forall start-typing (task program)
    (forget (well-typedo task program))
    => (typed-program (checked-task task) program))

  (forall start-evaluation (task program examples)
    (forget (fitso task program examples))
    => (evaluate-examples task program (parse-examples (checked-task task) examples))))

(define* (fillo program #:key size)
  "Return the goal that fills the holes of PROGRAM with normal forms, small programs first, up to
SIZE nodes in all.  Post `well-typedo' before it, and also whatever else should prune the search."
  (check-size size)
  (fill-in-order program size))

(define (program->scheme definitions name type program)
  "Return an expression, which needs only Guile, whose value is PROGRAM as a procedure.  The other
arguments are as for `synthesize'.  The procedure takes and gives values in the notation of the
examples: integers for naturals, vectors for lists, #t and #f for booleans."
  (let ((task (make-task definitions name type)))
    (check-program task program)
    (program-source task program)))

(define (program->procedure definitions name type program)
  "Return PROGRAM as a Scheme procedure: the value of what `program->scheme' returns."
  (source->procedure name (program->scheme definitions name type program)))

(define (within seconds thunk)
  "The value of THUNK, or #f if its queries take more than SECONDS."
  (let ((late? (timer seconds)))
    ;; A limit that the caller has set is the caller's to handle.
    (guard (error ((and (search-limit-error? error) (late?)) #f))
      (call-with-limits thunk #:seconds seconds))))

(define (best-fit task examples size)
  "The cheapest program for TASK that fits EXAMPLES, or #f."
  (let ((programs (stream-map caar (run-stream (program)
                                     (well-typedo task program)
                                     (fitso task program examples)
                                     (fill-cheapest program size)))))
    (and (stream-pair? programs) (plainest task programs))))

(define* (synthesize definitions name type examples #:key (seconds 60) size refute)
  "Return a small program of TYPE that fits EXAMPLES, a list of ((input ...) output).  It may use
DEFINITIONS, as for `make-task', and call itself by NAME.  Return #f if none is found in SECONDS,
if none has at most SIZE nodes, or if none can exist.  Either limit may be #f.
REFUTE is given each program that fits, as a procedure.  It returns #f to accept the program, or
one more example to go on with."
  (unless (or (not seconds) (and (real? seconds) (>= seconds 0)))
    (complain "#:seconds must be a non-negative number or #f, not ~s" seconds))
  (check-size size)
  (unless (or (not refute) (procedure? refute))
    (complain "#:refute must be a procedure or #f, not ~s" refute))
  (let* ((task (make-task definitions name type))
         (parsed (parse-examples task examples)))
    (and (inhabited? task)
         (within seconds
           (lambda ()
             (if refute
                 (refine task examples (cut best-fit task <> size) refute (timer seconds))
                 (best-fit task parsed size)))))))
