;;; Labelling: trying the values that propagation leaves.
;;;
;;; A finite tree needs no interleaving to be complete, and interleaving would make the search
;;; for a first answer breadth-first.  Hence `disj-in-order', with all that follows inside it.
(define-module (chrkanren fd labelling)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd choice)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren rules)
  #:use-module ((chrkanren search) #:select (failso))
  #:use-module (srfi srfi-1)
  #:export (label try-values label-such first-fail))

;; An ORDER of values is one of these lists:
;;
;;   (step direction)     the first value, and then the others
;;   (careful direction)  likewise, but look ahead before going into a wide range
;;   (bisect direction)   one half, and then the other, with a new choice of variable in each
;;
;; A direction is 1 for ascending values and -1 for descending ones.

(define-constraint (label xs criterion order next) #f
  #:documentation "Try every value of those of the list XS that have a finite domain, and run the
goal NEXT on each solution.")
(define-constraint (try-values x order next) #f
  #:documentation "Try the values of X, and run the goal NEXT on each.")
(define-constraint (label-such wanted? next) #f
  #:documentation "Label each variable of the branch that has a finite domain and is WANTED?, even
those that labelling adds, and run the goal NEXT on each solution.")

(define first-fail (assq-ref criteria 'smallest-domain))

;;; One variable

(define-constraint (try-range x d order next) #f)

(define (first-value d direction)
  (if (= direction 1) (domain-min d) (domain-max d)))

(define (halves d direction)
  (let* ((middle (floor-quotient (+ (domain-min d) (domain-max d)) 2))
         (ascending (list (domain-up-to d middle) (domain-from d (+ middle 1)))))
    (if (= direction 1) ascending (reverse ascending))))

;; If hidden variables rule out a wide range, that is not to be found out for each of its values.
(define (look-ahead x)
  (let ((d (attribute-ref domain x)))
    (define (narrower? y) (< (domain-size (attribute-ref domain y)) (domain-size d)))
    (if (wide? d) (failso (failso (label-such narrower? succeed))) succeed)))

(define-rules
  (forall fd-tried (x order next) (forget (try-values x order next)) (ground (lambda (x) #t) x)
    => next)
  (forall fd-boolean (x style direction next) (forget (try-values x (list style direction) next))
    (scheme (lambda (x) (eq? (attribute-ref domain x) truths)) x)
    => (disj-in-order (conj (== x (= direction -1)) next) (conj (== x (= direction 1)) next)))
  (forall fd-bisect (x direction next) (forget (try-values x `(bisect ,direction) next))
    => (let ((parts (halves (attribute-ref domain x) direction)))
         (disj-in-order (conj (within x (car parts)) next)
                        (conj (within x (car (cdr parts))) next))))
  (forall fd-step (x style direction next) (forget (try-values x (list style direction) next))
    (scheme (lambda (x) (<= (domain-size (attribute-ref domain x)) 32)) x)
    => (let ((d (attribute-ref domain x)))
         (let ((n (if (= direction 1) (domain-min d) (domain-max d))))
           (disj-in-order (conj (== x n) next)
                          (conj (exclude x n) (try-values x (list style direction) next))))))
  ;; Halving lets propagation refute a million values at once.
  (forall fd-halve (x style direction next) (forget (try-values x (list style direction) next))
    => (let ((n (first-value (attribute-ref domain x) direction))
             (parts (halves (attribute-ref domain x) direction))
             (order (list style direction)))
         (disj-in-order (conj (== x n) next)
                        (try-range x (domain-remove (car parts) n) order next)
                        (try-range x (car (cdr parts)) order next))))
  (forall fd-try-range (x d order next) (forget (try-range x d order next))
    => (within x d)
       (if (eq? (car order) 'careful) (look-ahead x) succeed)
       (try-values x order next)))

;;; Many variables

(define-constraint (label-from root done order next) #f)
(define-constraint (label-some xs wanted? next) #f)
(define-constraint (gather-unknowns xs) #f)

(define-rules
  (forall fd-label-nothing (criterion order next) (forget (label '() criterion order next)) => next)
  (forall fd-label (xs criterion order next done root) (forget (label xs criterion order next))
    => (tournament criterion xs done root) (label-from root done order next))
  (forall fd-label-best (root done order next) (forget (label-from root done order next))
    => (let ((x (best-variable root)))
         (if x
             (try-values x order (label-from root done order next))
             (conj (== done #t) next))))

  (forall fd-gather-one (xs x who) (gather-unknowns xs) (unknown x who) => (item x))
  (forall fd-gather-end (xs) (forget (gather-unknowns xs)) => (collect-items xs))

  (forall fd-label-such (wanted? next xs) (forget (label-such wanted? next))
    => (gather-unknowns xs) (label-some xs wanted? next))
  (forall fd-label-some (xs wanted? next) (forget (label-some xs wanted? next))
    => (let ((chosen (filter (lambda (x) (and (finite-variable? x) (wanted? x))) xs)))
         (if (null? chosen) next (label chosen first-fail '(step 1) (label-such wanted? next))))))
