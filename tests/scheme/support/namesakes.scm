;;; Macros that mention private variables, whose names their users may have too.
(define-module (support namesakes)
  #:use-module (chrkanren)
  #:export (with-own-limit own-report))

(define limit 'library)

(define-syntax-rule (applied relation value) (fresh () (relation value)))

(define-syntax-rule (with-own-limit relation value)
  "Return the goals of RELATION on this module's `limit', and on VALUE."
  (list (applied relation limit) (applied relation value)))

(define (report relation items) (relation (number? (car items))))

(define-syntax-rule (own-report relation items) (report relation items))
