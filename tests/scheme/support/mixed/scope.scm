;;; What surrounds a goal while it is generated, judged or turned into code.
(define-module (support mixed scope)
  #:use-module (srfi srfi-1)
  #:export (universe scope with-variables mentioned))

;; The ground terms that every variable ranges over.
(define universe (make-parameter '()))

(define scope (make-parameter '(x y z)))

(define-syntax-rule (with-variables variables body ...)
  "Evaluate BODY with the list VARIABLES in scope as well."
  (parameterize ((scope (append variables (scope)))) body ...))

(define (mentioned symbols tree)
  "Return those of SYMBOLS that occur in TREE."
  (filter (lambda (symbol)
            (let search ((tree tree))
              (or (eq? tree symbol)
                  (and (pair? tree) (or (search (car tree)) (search (cdr tree)))))))
          (delete-duplicates symbols)))
