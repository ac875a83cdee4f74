;;; Finite sets, after Dovier, Piazza, Pontelli and Rossi, "Sets and Constraint Logic Programming"
;;; (2000).  Importing this module makes ==, =/= and absento ignore order and repeats in sets.
;;;
;;; The relations here require their arguments to be sets, and leave the rest to the rules in
;;; the modules under (chrkanren sets ...).
(define-module (chrkanren sets)
  #:use-module (chrkanren)
  #:use-module (chrkanren sets absence)
  #:use-module (chrkanren sets answers)
  #:use-module (chrkanren sets catalogues)
  #:use-module (chrkanren sets equality)
  #:use-module (chrkanren sets ground)
  #:use-module (chrkanren sets hidden)
  #:use-module (chrkanren sets membership)
  #:use-module (chrkanren sets operations)
  #:use-module (chrkanren sets terms)
  #:use-module ((chrkanren saved-forms) #:select (add-saved-forms!))
  #:re-export (set set* set-nil set-cons set-tail set? list->set seto)
  #:export (set->list
            ino not-ino uniono not-uniono disjointo not-disjointo
            subseto intersectiono differenceo))

(add-saved-forms! '(chrkanren sets saving))

(define (set->list s)
  "Return the elements of the set S in the order written, without repeats.  S must list them all."
  (unless (closed? s)
    (scm-error 'wrong-type-arg "set->list"
               (if (set? s) "The rest of the set is not known: ~s" "Not a set: ~s")
               (list s) #f))
  (without-repeats (listed s)))

(define-relation (ino t s)
  "T is an element of the set S."
  (element-of t s))

(define-relation (not-ino t s)
  "T is not an element of the set S."
  (seto s)
  (not-in t s))

(define-relation (uniono a b c)
  "C is the union of the sets A and B."
  (seto a) (seto b) (seto c)
  (union a b c))

(define-relation (not-uniono a b c)
  "The set C is not the union of the sets A and B."
  (seto c)
  (fresh (both)
    (uniono a b both)
    (=/= both c)))

(define-relation (disjointo a b)
  "The sets A and B have no element in common."
  (seto a) (seto b)
  (disjoint a b))

(define-relation (not-disjointo a b)
  "The sets A and B have an element in common."
  (seto a) (seto b)
  (overlap a b))

(define-relation (subseto a b)
  "Every element of the set A is in the set B."
  (uniono a b b))

(define-relation (intersectiono a b c)
  "C is the set of the elements that are in both A and B."
  (seto a) (seto b) (seto c)
  (fresh (others)
    (project (b)
      (if (closed? b) (divide b a c others) (divide a b c others)))))

(define-relation (differenceo a b c)
  "C is the set of the elements that are in A and not in B."
  (seto a) (seto b) (seto c)
  (fresh (shared)
    (divide a b shared c)))
