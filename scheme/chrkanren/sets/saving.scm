;;; The constraints that wait on sets, in public terms, for a saved store.
(define-module (chrkanren sets saving)
  #:use-module (chrkanren)
  #:use-module (chrkanren saved-forms)
  #:use-module (chrkanren sets))

(define-syntax-rule (name! relation ...)
  (begin (set-saved-name! relation '(chrkanren sets) 'relation) ...))
(name! seto not-ino uniono disjointo intersectiono)

(define-syntax-rule (save! (module (key parameter ...) goal) ...)
  (begin (set-saved-form! (@@ (chrkanren sets module) key) (lambda (parameter ...) goal)) ...))

(save!
 (membership (not-in t s) (not-ino t s))
 (operations (union a b c) (uniono a b c))
 (operations (disjoint a b) (disjointo a b))
 (operations (divide a b inside outside)
             (conj (intersectiono a b inside) (uniono inside outside a) (disjointo inside outside)))
 ;; S itself may be the part, but a set with one more element need not be.
 (absence (absento-elements part s) (absento part (set-cons (saved-variable) s)))
 ;; The rest only save work.
 (membership (lacks n s) succeed)
 (catalogues (catalogue s key) succeed)
 (catalogues (entry key t) succeed)
 (catalogues (catalogue-tail key x) succeed)
 (catalogues (tail-lacks key t) succeed))
