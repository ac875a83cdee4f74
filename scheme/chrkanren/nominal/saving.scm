;;; Names, ties and the constraints that wait on them, in public terms, for a saved store.
(define-module (chrkanren nominal saving)
  #:use-module (chrkanren)
  #:use-module ((chrkanren nominal) #:select (hasho tie))
  #:use-module (chrkanren saved-forms)
  #:use-module (srfi srfi-1))

(set-saved-name! hasho '(chrkanren nominal) 'hasho)
(set-saved-name! (@@ (chrkanren nominal terms) <nom>) '(chrkanren nominal) 'nom)
(set-saved-name! (@@ (chrkanren nominal terms) <tie>) '(chrkanren nominal) 'tie)

(define-syntax-rule (save! (module (key parameter ...) goal) ...)
  (begin (set-saved-form! (@@ (chrkanren nominal module) key) (lambda (parameter ...) goal)) ...))

;; Both sides bind the same names, so the equation says only that y = π·x.
(define (permuted y π x)
  (== (fold tie x (map car π)) (fold tie y (map cdr π))))

(define (avoiding term names)
  (apply conj (map (lambda (name) (hasho name term)) names)))

(save!
 (classes (image y π x) (permuted y π x))
 (classes (fixed π x) (permuted x π x))
 (classes (avoids x names) (avoiding x names))
 (freshness (hasho name term) (hasho name term))
 (freshness (avoid-under name body names) (avoiding (tie name body) names))
 (equality (tied a s b t) (== (tie a s) (tie b t)))
 (absence (absent-under part name body) (absento part (tie name body)))
 (unknown-names (unknown-name x) succeed)
 (swapping (class-type root type) succeed))
