;;; Queries whose answers are stores.
(define-module (chrkanren engine telling)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:export (tell tell*))

(define-syntax query-of
  (lambda (form)
    (syntax-case form ()
      ((_ goal) (query-expression 'paper form #'(() goal))))))

(define (stores-after who store goals count)
  (unless (store? store)
    (scm-error 'wrong-type-arg who "expected a store, but got ~s" (list store) (list store)))
  (let ((goal (if (and (pair? goals) (null? (cdr goals))) (car goals) (apply conj goals))))
    (searching (lambda (query count) (query-tell! query store count)) (query-of goal) count)))

(define (tell store . goals)
  "Return the store that STORE becomes with the first answer of GOALS, or #f if they have none."
  (let ((stores (stores-after "tell" store goals 1)))
    (and (pair? stores) (car stores))))

(define (tell* store . goals)
  "Return a list of the stores that STORE becomes, one for each answer of GOALS."
  (stores-after "tell*" store goals #f))
