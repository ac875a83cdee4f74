;;; Linear arithmetic over the rationals.
(define-module (chrkanren rationals)
  #:use-module (chrkanren)
  #:use-module (chrkanren rationals optimisation)
  #:use-module (chrkanren rationals store)
  #:re-export (holdsq boundsq)
  #:export (minimizeq maximizeq))

(define (minimizeq cost . goals)
  "Return a goal with the answers of GOALS in which the expression COST has its least value over all
their branches.  It fails if there is no least value."
  (optimise 'minimizeq cost (apply conj goals)))

(define (maximizeq cost . goals)
  "Like minimizeq, for the greatest value."
  (optimise 'maximizeq `(- ,cost) (apply conj goals)))
