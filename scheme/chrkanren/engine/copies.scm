;;; Judging the copies that findallo and tables make.
(define-module (chrkanren engine copies)
  #:use-module ((chrkanren) #:select (run))
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:export (solvable?))

(define (solvable? copy)
  "Return false if the constraints of COPY, taken alone, give no answer."
  ;; A solver may refuse to decide, as for a variable whose domain the caller has yet to give.
  (catch 'misc-error
    (lambda () (with-fluids ((current-observer #f)) (pair? (run 1 () (impose-copy copy)))))
    (const #t)))
