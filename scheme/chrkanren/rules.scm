;;; For authors of solvers: new types, control of the search, a look inside terms, scoped rules,
;;; and rules that wait their turn.
(define-module (chrkanren rules)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine goals)
  #:use-module (chrkanren engine rule-forms)
  #:use-module (chrkanren engine rulebook)
  #:re-export (disj-in-order onceo linked-variables constrained-variables stored-variables
               answer-so-far term-variables term-parts variable-type atom-hash
               register-name-type! register-binder-type! call-with-rule-scope defined-rules
               remove-rules! priority none-of sum-of all-of)
  #:export (define-type-constraint equality-rules-cover?))

(documented register-name-type! "(register-name-type! record-type)
Like register-term-type!, for records whose variables are their identity.  The copies that
copy-termo and findallo make keep such a record, unless it was made inside findallo's goal.")

(documented register-binder-type! "(register-binder-type! record-type)
Like register-term-type!, for records whose first field is a name that is bound in the others.  A
table takes answers that differ only in such names to be the same.")

(documented stored-variables "(stored-variables except variables)
VARIABLES is the list of the unbound variables in the stored constraints, but for those whose
stored constraints and attributes are all in the list EXCEPT.")

(documented answer-so-far "(answer-so-far values answer)
ANSWER is what run would now give for the list VALUES, but with no rule on reifying consulted, and
with each constraint that is not hidden as a plain call.")

(documented variable-type "(variable-type term)
Return the type constraint, such as numbero, that the unbound variable TERM is under in the
running branch, or #f.")

(documented atom-hash "(atom-hash atom size)
Return a natural number below SIZE that is the same for equal? atoms, unlike Guile's hash.")

(define* (type-constraint name label predicate #:optional consequence #:key documentation)
  (documented (make-type-constraint name label predicate consequence) documentation))

(define-syntax-rule (define-type-constraint name label predicate option ...)
  "(define-type-constraint name label predicate [consequence] [#:documentation text])
Define a type that is disjoint from all others, and that answers show as (LABEL variable).
PREDICATE recognises its members.  CONSEQUENCE is a relation that holds of each of them."
  (define name (type-constraint 'name 'label predicate option ...)))

(define (equality-rules-cover? term)
  "Return true if TERM has the shape by which some rule on == is recognised.  If neither of
two terms has, then == compares their outermost layers structurally."
  (rulebook-covers? (current-rulebook) term))
