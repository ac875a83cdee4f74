;;; Terms with binders, as in alphaKanren (Byrd and Friedman, 2007) and nominal unification (Urban,
;;; Pitts and Gabbay, 2004).  Importing this module makes ==, =/= and absento ignore the choice of
;;; bound names.  The rules are in the modules under (chrkanren nominal ...).
(define-module (chrkanren nominal)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal absence)
  #:use-module (chrkanren nominal answers)
  #:use-module (chrkanren nominal equality)
  #:use-module (chrkanren nominal freshness)
  #:use-module ((chrkanren nominal terms) #:select (fresh-nom check-name make-tie))
  #:use-module ((chrkanren nominal terms) #:prefix record:)
  #:use-module (chrkanren nominal unknown-names)
  #:use-module ((chrkanren saved-forms) #:select (add-saved-forms!))
  #:re-export (fresh-nom hasho)
  #:export (nom? tie tie? tie-name tie-body))

(add-saved-forms! '(chrkanren nominal saving))

(define (tie name body)
  "Return the term in which NAME, a name from `fresh-nom', is bound in BODY."
  (unless (or (record:nom? name) (var? name)) (check-name 'tie name))
  (make-tie name body))

(define (nom? term)
  "Return true if TERM is a name."
  (record:nom? term))

(define (tie? term)
  "Return true if TERM was made by `tie'."
  (record:tie? term))

(define (tie-name term)
  "Return the name that the tie TERM binds."
  (record:tie-name term))

(define (tie-body term)
  "Return the body of the tie TERM."
  (record:tie-body term))
