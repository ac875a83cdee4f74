;;; Says where in a query an exception was raised.  Guile prints an exception that nobody handles
;;; before it unwinds, so the search is still there to be asked.  Nothing happens until then, and
;;; the exception itself is never touched.
(define-module (chrkanren engine report)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine exports)
  #:use-module (chrkanren engine frames)
  #:use-module (chrkanren engine hints)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (print-report print-import-hint))

(define (definition-title kind definition)
  (match definition
    (((name . _) . location)
     (simple-format #f "~a ~a at ~a" kind name (location->string location)))))

(define (frame-title frame)
  (define place (location->string (frame-location frame)))
  (case (frame-role frame)
    ((relation) (simple-format #f "the relation ~a at ~a" (frame-name frame) place))
    ((rule) (string-append "the rule " (rule-title (frame-name frame))))
    ((query) (string-append "the query at " place))
    ((goal) (match (frame-procedure frame)
              (#f (string-append "the goal at " place))
              (definition (definition-title "a goal of" definition))))))

(define (print-frame port frame innermost?)
  (define (line . arguments) (apply simple-format port arguments) (newline port))
  (line "~a ~a" (if innermost? "In" "Reached from") (frame-title frame))
  (when (frame-active frame)
    (line "  in a guard, while trying ~a" (shortened (frame-active frame))))
  (when (frame-goal frame)
    (line "  ~a: ~a" (location->string (frame-goal-location frame)) (shortened (frame-goal frame))))
  (for-each (match-lambda
              ((name value hidden?)
               (line "    ~a = ~a~a" (shortened name) (shortened value)
                     (if (and hidden? innermost? (not (frame-active frame)))
                         " (not projected)"
                         ""))))
            (frame-bindings frame))
  (when innermost?
    (match (frame-callee frame)
      (((name . _) . location) (line "  ~a is defined at ~a" name (location->string location)))
      (#f #f))))

(define (print-backtrace port items key arguments)
  (let ((innermost (datum->frame (car items))))
    (print-frame port innermost #t)
    (for-each (lambda (item)
                (if (number? item)
                    (simple-format port "... and ~a more\n" item)
                    (print-frame port (datum->frame item) #f)))
              (cdr items))
    (and=> (hint-for innermost key arguments)
           (lambda (hint) (simple-format port "Hint: ~a\n" hint)))))

;; The REPL opens a new prompt inside the queries that an error has stopped, and they have no part
;; in what goes wrong there.  This has the depth of prompts at which each query was first reported.
(define reported-queries (make-thread-local-fluid '()))

(define (without-stopped backtraces)
  (define depth (length (fluid-ref *repl-stack*)))
  (define (first-depth entry)
    (min depth (or (assv-ref (fluid-ref reported-queries) entry) depth)))
  (let ((depths (map (match-lambda ((entry . _) (cons entry (first-depth entry)))) backtraces)))
    (fluid-set! reported-queries depths)
    (filter-map (lambda (backtrace reported) (and (= (cdr reported) depth) (cdr backtrace)))
                backtraces depths)))

(define (inside-handler?)
  "Whether an exception is still being raised, rather than having been caught inside the query."
  (let search ((frame (stack-ref (make-stack #t) 0)) (room 48))
    (and frame
         (> room 0)
         (or (eq? (frame-procedure-name frame) 'raise-exception)
             (search (frame-previous frame) (- room 1))))))

(define (print-report port frame key arguments)
  (let ((backtraces (without-stopped (query-backtraces (unbound-name key arguments)))))
    (when (and (pair? backtraces) (or frame (inside-handler?)))
      (print-backtrace port (concatenate backtraces) key arguments)
      (force-output port))))

(define (print-import-hint port key arguments)
  (and=> (and=> (unbound-name key arguments) import-hint)
         (lambda (hint) (simple-format port "Hint: ~a\n" hint))))
