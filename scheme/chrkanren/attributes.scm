;;; For authors of solvers: values that hang on variables, and goals that run when they change.
(define-module (chrkanren attributes)
  #:use-module (chrkanren engine)
  #:re-export (attribute-ref attribute-map attribute-version attribute-set whenever retire
               attribute-narrow attribute-narrow-each attribute-filter)
  #:export (make-attribute))

(define* (make-attribute meaning #:key exclusion domains? overseer private?)
  "Return a new attribute.  When a variable that has a value V of it is bound to a term, or aliased
with a variable that has a value too, the constraint (MEANING term V) is posted.  When =/= says that
such a variable differs from an atom, (EXCLUSION variable atom) is.  With DOMAINS?, the values are
domains, and a binding posts MEANING only for a number outside the domain.  An attribute-narrow
that may be one of very many then wakes no demon, but posts (OVERSEER variable old-domain).
Copies leave out the values and demons of an attribute that is PRIVATE?."
  (when (and overseer (not domains?))
    (scm-error 'misc-error "make-attribute" "#:overseer needs #:domains?" '() #f))
  (new-attribute meaning exclusion overseer domains? private?))

(for-each
 (lambda (entry) (apply documented entry))
 `((,attribute-ref "(attribute-ref attribute term)
If TERM is an unbound variable in the running branch, return its value of ATTRIBUTE, or #f.
Otherwise return what TERM is bound to.")
   (,attribute-map "(attribute-map attribute terms)
Return a new vector of the attribute-ref of each element of the vector TERMS.")
   (,attribute-version "(attribute-version attribute variable)
Return how often the running branch has set ATTRIBUTE of the unbound VARIABLE.")
   (,attribute-set "(attribute-set attribute variable value events)
A goal: give the unbound VARIABLE a new VALUE of ATTRIBUTE in this branch, and queue the demons
that wait for any of the bits of the integer EVENTS.")
   (,whenever "(whenever attribute triggers priority done goal)
A goal: post a demon, which queues GOAL now and after each change that TRIGGERS names, until the
variable DONE is bound.  TRIGGERS is a list of pairs (variable . events).  A trigger
(variable events value) also says that binding the variable to an eq? value retires the demon.
PRIORITY is from 0, which runs first, to 3.")
   (,retire "(retire)
A goal: bind the variable DONE of the demon that is running.")
   (,attribute-narrow "(attribute-narrow attribute term domain)
A goal: TERM, an integer or a variable with a domain as its ATTRIBUTE, is in DOMAIN.  The events
are those of domain-change.  A variable that has one value left is bound to it.")
   (,attribute-narrow-each "(attribute-narrow-each attribute outcome)
A goal: attribute-narrow each pair (term . domain) in the list OUTCOME.  If the list ends in #t,
the running demon is at a fixed point once each term has the bounds of its domain.  If it ends in a
goal, the demon retires and the goal runs.")
   (,attribute-filter "(attribute-filter attribute terms procedure datum)
A goal: like attribute-narrow-each on the outcome (PROCEDURE DATUM (attribute-map ATTRIBUTE TERMS)),
in which a position in the vector TERMS stands for a term.  If the outcome ends in a constraint,
that is posted on DATUM and TERMS.")))
