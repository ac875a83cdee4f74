;;; absento on terms with binders.  A name has no part but itself.  The parts of a tie are itself,
;;; and those of its body in which the bound name is not free, since only they survive renaming.
(define-module (chrkanren nominal absence)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal freshness)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal swapping)
  #:use-module (chrkanren nominal terms)
  #:export (absent-under))

(define-constraint (absent-under part name body) `(absento ,part ,(make-tie name body))
  #:documentation "part is absent from the body of a tie.  It waits until the name is known.")

(define-rules
  (forall nominal-absent-from-name (part label identity)
    (forget (absento part (make-nom label identity)))
    => (=/= part (make-nom label identity)))
  (forall nominal-absent-from-tie (part name body) (forget (absento part (make-tie name body)))
    => (=/= part (make-tie name body)) (absent-under part name body))

  (forall nominal-absent-under (part name body) (forget (absent-under part name body))
    (ground (const #t) name)
    => (begin
         (check-name 'tie name)
         (cond ((free-in? name part) succeed)
               ((null? (unknowns part)) (absento part body))
               ;; No unknown of the part can come to hold a name that is made here.
               (else (fresh-nom (bound)
                       (fresh (renamed)
                         (permuted renamed (swap name bound) body)
                         (absento part renamed))))))))
