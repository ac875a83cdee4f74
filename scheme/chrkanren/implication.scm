;;; For authors of solvers: saying when one answer of a table implies another.
(define-module (chrkanren implication)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine subsuming)
  #:re-export (register-implication! residual-constraints))

(documented residual-constraints "(residual-constraints term entries)
ENTRIES lists all that a table would keep with TERM.  An entry is (constraint argument ...),
(attribute variable value), or a longer list that starts with the attribute of a demon.")
