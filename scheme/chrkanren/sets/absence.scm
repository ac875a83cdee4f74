;;; absento on sets.  The parts of a set are itself and the parts of its elements.  Its rests are
;;; not among them, since they depend on the order in which it is written.
(define-module (chrkanren sets absence)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets terms))

(define-constraint (absento-elements part s)
  #:documentation "part is absent from each element of s.  It waits while s is a variable.")

(define (never-a-set? term)
  (not (or (vector? term) (equality-rules-cover? term))))

(define-rules
  (forall absent-from-empty (part)
    (forget (absento part set-nil))
    => (=/= part set-nil))
  (forall absent-from-set (part t s)
    (forget (absento part (set-cons t s)))
    => (=/= part `#(set ,t ,s)) (absento part t) (absento-elements part s))

  (forall absent-from-no-elements (part)
    (forget (absento-elements part set-nil)))
  (forall absent-from-listed (part t s)
    (forget (absento-elements part (set-cons t s)))
    => (absento part t) (absento-elements part s))
  (forall absent-from-other-tail (part s)
    (forget (absento-elements part s)) (ground (const #t) s)
    => (absento part s))
  (forall absent-from-unknown-tail (part s)
    (forget (absento-elements part s)) (ground never-a-set? part)
    => (absento part s))
  (forall absent-from-own-elements (s)
    (forget (absento-elements s s)))
  (forall absent-from-elements-twice (part s)
    (absento-elements part s) (forget (absento-elements part s))))
