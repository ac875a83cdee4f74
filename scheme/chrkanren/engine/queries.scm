;;; What the forms that run a query have in common.
(define-module (chrkanren engine queries)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine lower)
  #:use-module (chrkanren engine rulebook)
  #:use-module (chrkanren engine scope)
  #:use-module (chrkanren engine source)
  #:autoload (chrkanren engine report) (print-report print-import-hint)
  #:export (query-expression run-syntax run*-syntax current-observer narrating start-query
            take-answers searching make-place filled? fill! report-errors!))

;; Guile follows each exception that it prints by a report on the queries that it has stopped.
;; set-exception-printer! would serve only known keys, and could not defer to their printers.
(define-once reporting? #f)
(define-once wrapping #f)               ;(wrapper . wrapped), while the wrapper is in place

(define (with-report print)
  (lambda (port frame key arguments)
    (print port frame key arguments)
    (when reporting?
      ;; A value's own printer may raise.
      (false-if-exception
       (cond ((inside-query?) (print-report port frame key arguments))
             ((eq? key 'unbound-variable) (print-import-hint port key arguments)))))
    *unspecified*))

(define (report-errors! wanted?)
  (set! reporting? wanted?)
  (cond ((and wanted? (not wrapping))
         (set! wrapping (cons (with-report print-exception) print-exception))
         (set! print-exception (car wrapping)))
        ;; If the program has since put its own wrapper around this one, both stay.
        ((and (not wanted?) wrapping (eq? print-exception (car wrapping)))
         (set! print-exception (cdr wrapping))
         (set! wrapping #f))))

(report-errors! #t)

;; #f, or a procedure that is told (query event branch detail ...) about each query that starts.
(define current-observer (make-fluid #f))
;; Whether it is also told of each goal that starts.
(define narrating (make-fluid #f))

(define (start-query site externals format)
  (define observer (fluid-ref current-observer))
  (define query
    (make-query site externals (current-rulebook) (fluid-ref optimizing) format
                (and observer
                     (cons (lambda event (apply observer query event)) (fluid-ref narrating)))))
  query)

(define (searching search! query argument)
  ;; The collector does not run again by itself when the system refuses it memory, so the heap
  ;; would stay full of the abandoned search.
  (with-exception-handler (lambda (exception) (collect-search query) (raise-exception exception))
    (lambda () (search! query argument))
    #:unwind? #t #:unwind-for-type 'out-of-memory))

;; A lazy query puts each answer in a place, where no interrupt can lose it.  A filled place is a
;; pair of the answer and the next place.
(define (make-place) (cons #f #f))
(define (filled? place) (pair? (cdr place)))

(define (fill! advance! query place)
  "Return true if PLACE has an answer, if need be after a call of query-answer! or query-step!."
  (unless (filled? place) (searching advance! query place))
  (filled? place))

(define (take-answers count query)
  (unless (or (not count) (and (exact-integer? count) (>= count 0)))
    (scm-error 'wrong-type-arg "run" "the count must be a non-negative integer or #f, not ~s"
               (list count) (list count)))
  ;; A query may never return, so the warnings that Guile has buffered should be seen first.
  (unless (port-closed? (current-warning-port))
    (force-output (current-warning-port)))
  (searching query-finish! query count))

(define (query-expression format form variables-and-goals)
  "Return the syntax that makes the query of FORM, without running it."
  (syntax-case variables-and-goals ()
    ((variable goal ...)
     (identifier? #'variable)
     (query-expression format form #'((variable) goal ...)))
    (((variable ...) goal ...)
     (let ()
       (check-variables form #'(variable ...) #t)
       (define-values (site externals)
         (lower-site 'query #f form #'(variable ...)
                     (lambda (scope) (lower-goals scope #'(goal ...)))))
       #`(start-query #,(site-expression site) #,(externals-vector site externals)
                      #,(quoted format))))
    (_ (syntax-violation #f "expected a list of variables, then goals" form))))

(define (lacks-count? form)
  "Whether the list of variables stands where FORM should have its count."
  (syntax-case form ()
    ((_ () . _) #t)
    ((_ (first more ...) . rest)
     (and-map identifier? #'(first more ...))
     ;; The count may be a call such as (length xs), but then a list of new variables follows.
     (syntax-case #'rest ()
       (((operator operand ...) . _)
        (or (not (and-map identifier? #'(operator operand ...)))
            (or-map (lambda (operand) (bound-identifier=? operand #'first)) #'(operand ...))))
       (_ #f)))
    (_ #f)))

(define (run-syntax format documentation)
  (documented (lambda (form)
                (syntax-case form ()
                  (_ (lacks-count? form)
                     (syntax-violation
                      #f "the count of answers is missing: write (run 1 (x ...) goal ...), or use run*"
                      form))
                  ((_ count . rest) #`(take-answers count #,(query-expression format form #'rest)))
                  (_ (syntax-violation #f "expected a count, variables and goals" form))))
              documentation))

(define (run*-syntax format documentation)
  (documented (lambda (form)
                (syntax-case form ()
                  ((_ . rest) #`(take-answers #f #,(query-expression format form #'rest)))))
              documentation))
