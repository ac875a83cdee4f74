;; A guard reads the front of a stored list that gains a variable at each firing.
(define-constraint (scope entries) #f)
(define-constraint (declare n))
(define (newest entries) (caar entries))
(define-rules
  (forall () (forget (declare 0)))
  (forall (n entries v) (forget (declare n) (scope entries)) (ground newest entries)
    => (scope (cons (cons n v) entries)) (declare (- n 1))))
(define (benchmark size) (length (run* () (scope '((0 . 0))) (declare size))))
