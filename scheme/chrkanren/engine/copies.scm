;;; Judging the copies that findallo and tables make, and the goals that conflicto is given.
(define-module (chrkanren engine copies)
  #:use-module ((chrkanren) #:select (run define-constraint))
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:export (solvable? deciding))

(define-constraint (deciding unbounded?) #f
  #:documentation "Posted by conflicto, for a solver to label each variable that has finitely many
values.  The solver binds UNBOUNDED? if one is left for which `reifying' would raise an error.")

(define (solvable? copy)
  "Return false if the constraints of COPY, taken alone, give no answer."
  ;; A solver may refuse to decide, as for a variable whose domain the caller has yet to give.
  (catch 'misc-error
    (lambda () (with-fluids ((current-observer #f)) (pair? (run 1 () (impose-copy copy)))))
    (const #t)))
