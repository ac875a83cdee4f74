;; Only its length tells the partner that a rule wants from the many that are stored.
(define-constraint (clause literals) #f)
(define-constraint (fill n))
(define-constraint (seek n))
(define-constraint (take-unit) #f)
(define-rules
  (forall () (forget (fill 0)))
  (forall (n) (forget (fill n)) => (clause (list n n)) (fill (- n 1)))
  (forall (a) (forget (take-unit) (clause (list a))))
  (forall () (forget (seek 0)))
  (forall (n) (forget (seek n)) => (take-unit) (seek (- n 1))))
(define (benchmark size) (length (run* () (fill size) (seek size))))
