;;; The solved form: what is known of the unknowns that are permutations of one another.
;;;
;;; Such unknowns form a class, of which one is the root.  Each of the others has one `image', which
;;; gives it in terms of the root.  All else that is known of the class is said of the root.
(define-module (chrkanren nominal classes)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal permutations)
  #:export (image fixed avoids with-root))

(define-constraint (image y π x) `(swap ,(as-swaps π) ,x ,y)
  #:documentation "y = π·x, where x is the root of the class.")

;; This is weaker than that x avoids the names which π moves: (a b) leaves the set {a, b} as it is.
(define-constraint (fixed π x) `(swap ,(as-swaps π) ,x ,x)
  #:documentation "x = π·x")

;; No head or guard looks into the list.  If one did, each new name would cost as much as all the
;; others, which the engine would watch anew.
(define-constraint (avoids x names) #f
  #:documentation "None of the list of names is free in x.")

(define-constraint (root-of x π root))

(define-rules
  (forall nominal-root (x π root ρ r) (image x ρ r) (forget (root-of x π root)) (scheme var? r)
    => (=== π ρ) (=== root r))
  (forall nominal-own-root (x π root) (forget (root-of x π root))
    => (=== π '()) (=== root x)))

(define (with-root x proceed)
  "Return the goal (PROCEED π root), where the unknown X is π·root."
  (fresh (π root)
    (root-of x π root)
    (project (π root) (proceed π root))))
