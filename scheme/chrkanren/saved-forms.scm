;;; For authors of solvers: how a solver's private state goes into a file, in its public terms.
(define-module (chrkanren saved-forms)
  #:use-module (chrkanren engine)
  #:export (add-saved-forms! set-saved-form! set-saved-name! saved-variable))

;; (chrkanren stores names) reads these three.
(define modules '())
(define forms (make-hash-table))
(define names (make-hash-table))

(define (add-saved-forms! module-name)
  "Have the module MODULE-NAME loaded before a store is saved or loaded, and not until then."
  (set! modules (cons module-name modules)))

(define (set-saved-form! key procedure)
  "Save a goal in place of KEY.  KEY is a constraint, whether stored or the goal of a demon, or a
type, and the goal is PROCEDURE's value on its arguments.  For an attribute those are the variable
and the value, and for the procedure of an attribute-filter, the datum and the terms."
  (unless (procedure? procedure)
    (scm-error 'wrong-type-arg "set-saved-form!" "expected a procedure, but got ~s"
               (list procedure) (list procedure)))
  (hashq-set! forms key procedure))

(define (set-saved-name! object module-name name)
  "Let files know OBJECT as NAME in MODULE-NAME, wherever it is defined.  It is a constraint, a
relation, an attribute or a record type.  A saved form may call only what has such a name."
  (unless (and (pair? module-name) (list? module-name) (and-map symbol? (cons name module-name)))
    (scm-error 'wrong-type-arg "set-saved-name!" "expected a module's name and a symbol, but got ~s"
               (list (list module-name name)) #f))
  (hashq-set! names object (cons name module-name)))

(define (saved-variable)
  "Return a new variable, for the goal of a saved form."
  (make-placeholder 0))
