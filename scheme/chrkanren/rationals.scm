;;; Linear arithmetic over the rationals.
(define-module (chrkanren rationals)
  #:use-module (chrkanren)
  #:use-module (chrkanren implication)
  #:use-module (chrkanren rationals answers)
  #:use-module (chrkanren rationals optimisation)
  #:use-module (chrkanren rationals store)
  #:use-module ((chrkanren search) #:select (failso))
  #:re-export (holdsq boundsq)
  #:export (minimizeq maximizeq))

(define (summarise variables test)
  (define (test-for formulas)
    (lambda (rename)
      (apply conj (map (lambda (formula) (failso (holdsq `(not ,(rename formula))))) formulas))))
  (project (variables)
    (with-tableau (lambda (tableau variables)
                    (let ((formulas (formulas-on tableau variables)))
                      (if formulas (== test (test-for formulas)) fail)))
                  variables)))

(register-implication! (list imposed hub) summarise)

(define (minimizeq cost . goals)
  "Return a goal with the answers of GOALS in which the expression COST has its least value over all
their branches.  It fails if there is no least value."
  (optimise 'minimizeq cost (apply conj goals)))

(define (maximizeq cost . goals)
  "Like minimizeq, for the greatest value."
  (optimise 'maximizeq `(- ,cost) (apply conj goals)))
