;;; Why a query has no answer, and why a constraint is in one.  The work is done in the folder why/,
;;; which is loaded when it is first needed.
(define-module (chrkanren debug why)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:use-module (chrkanren engine source)
  #:use-module (srfi srfi-1)
  #:autoload (chrkanren debug why inquiries) (explain-failure explain-constraint)
  #:export (why-not why))

(eval-when (expand load eval)
  (define (goals-and-options form parts)
    (let split ((parts parts) (goals '()) (options '()))
      (cond ((null? parts) (values (reverse goals) (reverse options)))
            ((not (keyword? (syntax->datum (car parts))))
             (split (cdr parts) (cons (car parts) goals) options))
            ((null? (cdr parts)) (syntax-violation #f "an option needs a value" form (car parts)))
            (else (split (cddr parts) goals (cons* (cadr parts) (car parts) options))))))

  (define (variable-list variables)
    (if (identifier? variables) (list variables) variables))

  ;; `if' starts no goal of its own, so NOTE and KEPT? leave no trace in a report.
  (define (query-procedure form variables noted goals)
    "Return the syntax of (lambda (note kept?) ...), which runs the goals whose numbers are KEPT?,
for one answer.  It first calls NOTE with the variables, and with the value of NOTED."
    #`(lambda (note kept?)
        (take-answers
         1 #,(query-expression
              'paper form
              #`(#,variables
                 (if (note (list . #,variables) #,noted) succeed fail)
                 #,@(map (lambda (goal number) #`(if (kept? #,number) #,goal succeed))
                         goals (iota (length goals)))))))))

(define-syntax why-not
  (lambda (form)
    "(why-not (variable ...) goal ... [#:port port] [#:format format] [#:steps steps])
Return #f if the query has an answer.  Otherwise return a minimal list of its GOALs, as written,
that has none, and write to PORT why they fail.  FORMAT is text or dot.  A trial without some goal
is given up after STEPS steps."
    (syntax-case form ()
      ((_ variables part ...)
       (call-with-values (lambda () (goals-and-options form #'(part ...)))
         (lambda (goals options)
           (let ((variables (variable-list #'variables))
                 (places (map (lambda (goal) (position-of (if (line-and-column goal) goal form)))
                              goals)))
             #`(explain-failure #,(query-procedure form variables #f goals) '#,variables
                                '#,goals #,(quoted places) #,@options)))))
      (_ (syntax-violation #f "expected a list of variables, then goals" form)))))

(define-syntax why
  (lambda (form)
    "(why (constraint argument ...) (variable ...) goal ... [#:port port] [#:format format])
Write to PORT the tree of firings that put the CONSTRAINT in the query's first answer, and return
whether it is there.  An ARGUMENT that stays unknown matches anything.  FORMAT is text or dot."
    (syntax-case form ()
      ((_ (constraint argument ...) variables part ...)
       (call-with-values (lambda () (goals-and-options form #'(part ...)))
         (lambda (goals options)
           (let ((variables (variable-list #'variables)))
             #`(explain-constraint #,(query-procedure form variables #'(list argument ...) goals)
                                   '#,variables constraint #,@options)))))
      (_ (syntax-violation #f "expected a constraint, a list of variables, then goals" form)))))
