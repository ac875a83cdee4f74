;;; Terms with binders, as in alphaKanren (Byrd and Friedman, 2007) and nominal unification (Urban,
;;; Pitts and Gabbay, 2004).  Importing this module makes ==, =/= and absento ignore the choice of
;;; bound names.  The rules are in the modules under (chrkanren nominal ...).
(define-module (chrkanren nominal)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal absence)
  #:use-module (chrkanren nominal answers)
  #:use-module (chrkanren nominal equality)
  #:use-module (chrkanren nominal freshness)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren nominal unknown-names)
  #:re-export (fresh-nom hasho nom? tie? tie-name tie-body)
  #:export (tie))

(define (tie name body)
  "Return the term in which NAME, a name from `fresh-nom', is bound in BODY."
  (unless (var? name) (check-name 'tie name))
  (make-tie name body))
