;;; Disequalities between sets that have a hidden variable in common.
;;;
;;; {h, x} ≠ {h, 1} says that x ≠ 1, whatever h is, and an answer reads better without h.  Such a
;;; disequality is replaced, as in Dovier et al., by an element that tells the sets apart.
(define-module (chrkanren sets hidden)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets membership)
  #:use-module (chrkanren sets terms)
  #:use-module (srfi srfi-1))

(define (shared-variables a b)
  "Return the variables that are in both sets of some pair in the waiting disequality A ≠ B."
  (cond ((and (set-cons? a) (set-cons? b))
         (lset-intersection eq? (term-variables a) (term-variables b)))
        ((and (pair? a) (pair? b) (not (any equality-rules-cover? (list a b))))
         (append (shared-variables (car a) (car b)) (shared-variables (cdr a) (cdr b))))
        (else '())))

(define (shares-hidden? a b query linked)
  (let ((hidden (lset-difference eq? (shared-variables a b) (term-variables query))))
    (and (pair? hidden) (memq (car hidden) (term-variables linked)))))

(define-constraint (suspect) #f
  #:documentation "Some disequality has a variable in both its sets.")

(define-constraint (shown query linked) #f
  #:documentation "The answer shows query, which only the variables in linked can affect.")

(define-rules
  ;; Finding the linked variables may read the whole store, so it is done once, and only if needed.
  (forall suspect-disequality (query a b)
    (reifying query) (=/= a b) (scheme pair? (shared-variables a b))
    => (suspect))
  (forall suspect-once ()
    (suspect) (forget (suspect)))
  (forall suspect-query (query linked)
    (reifying query) (suspect)
    => (linked-variables query linked) (shown query linked))

  (forall differ-in-some-pair (query linked a as b bs)
    (shown query linked) (forget (=/= (cons a as) (cons b bs)))
    (scheme shares-hidden? (cons a as) (cons b bs) query linked)
    => (disj (=/= a b) (=/= as bs)))
  (forall differ-in-some-element (query linked a b n)
    (shown query linked) (forget (=/= a b))
    (scheme shares-hidden? a b query linked)
    =>
    (seto a) (seto b)
    (disj (conj (in n a) (not-in n b))
          (conj (in n b) (not-in n a)))))
