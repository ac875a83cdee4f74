;;; One small Scheme, interpreted twice.  The relation searches, so it can invent
;;; programs, but it may search for ever.  The constraint waits for the parts of a
;;; program that are unknown and goes on with the rest, so it can refute a query.
;;;
;;;   e ::= x | (quote datum) | (list e e) | (lambda (x) e) | (e e)
(use-modules (chrkanren) ((chrkanren lists) #:select (lookupo)) (chrkanren search)
             (ice-9 exceptions) (ice-9 pretty-print))

(define-relation (variableo name)
  (symbolo name) (=/= name 'quote) (=/= name 'list) (=/= name 'lambda))

;; The steps that both interpreters take.  EVALUATE is the interpreter itself.

(define-relation (list-stepo evaluate left right env value)
  (fresh (first second)
    (== value (list first second))
    (evaluate left env first)
    (evaluate right env second)))

(define-relation (call-stepo evaluate operator operand env value)
  (fresh (parameter body inner argument)
    (evaluate operator env `(closure ,parameter ,body ,inner))
    (evaluate operand env argument)
    (evaluate body `((,parameter . ,argument) . ,inner) value)))

;;; The relation

(define-relation (evalo expr env value)
  (conde
    ((== expr (list 'quote value)) (absento 'closure value))
    ((fresh (left right)
       (== expr (list 'list left right))
       (list-stepo evalo left right env value)))
    ((variableo expr) (lookupo expr env value))
    ((fresh (operator operand)
       (== expr (list operator operand))
       (call-stepo evalo operator operand env value)))
    ((fresh (parameter body)
       (== expr `(lambda (,parameter) ,body))
       (variableo parameter)
       (== value `(closure ,parameter ,body ,env))))))

;;; The constraint

(define-constraint (evaluates expr env value))
(define-rules
  (forall (datum env value) (forget (evaluates (list 'quote datum) env value))
    => (absento 'closure datum) (== datum value))
  (forall (left right env value) (forget (evaluates (list 'list left right) env value))
    => (list-stepo evaluates left right env value))
  (forall (name env value) (forget (evaluates name env value)) (entailed (symbolo name))
    => (variableo name) (lookupo name env value))
  (forall (operator operand env value) (forget (evaluates (list operator operand) env value))
    (entailed (=/= operator 'quote))
    => (call-stepo evaluates operator operand env value))
  (forall (parameter body env value) (forget (evaluates `(lambda (,parameter) ,body) env value))
    => (variableo parameter) (== value `(closure ,parameter ,body ,env))))

;;; Queries

(define (report title query)
  (format #t "~a~%" title)
  (pretty-print (guard (stop ((search-limit-error? stop) 'still-searching))
                  (call-with-limits query #:steps 200000))
                #:per-line-prefix "  " #:width 100 #:max-expr-width 100))

(define program '((lambda (x) (list 'b x)) 'a))

(report "The relation evaluates a program:" (lambda () (run* (value) (evalo program '() value))))
(report "So does the constraint:" (lambda () (run* (value) (evaluates program '() value))))
(report "The relation finds a program that evaluates to itself:"
        (lambda () (run 1 (quine) (evalo quine '() quine))))
(report "No e makes (list e 'b) evaluate to (a c).  The relation tries every e:"
        (lambda () (run 1 (e) (evalo `(list ,e 'b) '() '(a c)))))
(report "The constraint leaves e aside, and fails on the second element:"
        (lambda () (run 1 (e) (evaluates `(list ,e 'b) '() '(a c)))))
(report "When the query can hold, it says what remains to be shown of e:"
        (lambda () (run 1 (e) (evaluates `(list ,e 'b) '() '(a b)))))
(report "Together, the constraint checks and the relation searches:"
        (lambda () (run 1 (e) (evaluates `(list ,e 'b) '() '(a b)) (evalo e '() 'a))))
