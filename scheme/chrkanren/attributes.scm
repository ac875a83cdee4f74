;;; For authors of solvers: values that hang on variables, and goals that run when they change.
(define-module (chrkanren attributes)
  #:use-module (chrkanren engine)
  #:re-export (attribute-ref attribute-map attribute-version attribute-set whenever)
  #:export (make-attribute))

(define* (make-attribute meaning #:key exclusion domains?)
  "Return a new attribute.  When a variable that has a value V of it is bound to a term, or aliased
with a variable that has a value too, the constraint (MEANING term V) is posted.  When =/= says that
such a variable differs from an atom, (EXCLUSION variable atom) is.  With DOMAINS?, the values are
domains, and a binding posts MEANING only for a number outside the domain."
  (new-attribute meaning exclusion domains?))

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
variable DONE is bound.  TRIGGERS is a list of pairs (variable . events).  PRIORITY is from 0,
which runs first, to 3.")))
