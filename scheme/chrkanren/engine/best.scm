;;; Under #:min or #:max, an answer holds only where no better one does.  This is for a better
;;; answer, the rival, that no disequality can rule out.
(define-module (chrkanren engine best)
  #:use-module (chrkanren)
  #:use-module (chrkanren engine)
  #:use-module ((chrkanren engine goals) #:select (conda))
  #:use-module ((chrkanren search) #:select (failso findallo))
  #:export (unbeateno))

(define-constraint (unbeaten relation terms rival) `(unbeaten ,relation ,@terms))

(define-relation (unbeateno relation terms rival)
  "The list TERMS is no instance of the copy RIVAL, an answer of the named RELATION."
  (conda ((failso (fresh (variables) (instance-of-copy rival terms variables))))
         ((unbeaten relation terms rival))))

(define-rules
  (forall tables-unbeaten (relation terms rival) (forget (unbeaten relation terms rival))
    (scheme has-no-unknowns? terms)
    => (fresh (variables) (findallo variables (instance-of-copy rival terms variables) '()))))
