;;; Linear equations, inequalities and disequalities, with propagation of bounds.
(define-module (chrkanren fd linear)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd binary)
  #:use-module (chrkanren fd bounds)
  #:use-module (chrkanren fd cycles)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren fd sums)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (linear))

(define-constraint (linear relation sum) #f
  #:documentation "SUM is in RELATION to 0, where RELATION is =, =/= or <=.")
(define-constraint (simplified relation sum) #f)

;;; A short sum becomes a simpler constraint.

(define-rules
  (forall fd-linear (relation sum) (forget (linear relation sum))
    => (simplified relation (simplify relation sum)))

  (forall fd-constant= (c) (forget (simplified '= `(,c))) => (if (= c 0) succeed fail))
  (forall fd-constant=/= (c) (forget (simplified '=/= `(,c))) => (if (= c 0) fail succeed))
  (forall fd-constant<= (c) (forget (simplified '<= `(,c))) => (if (<= c 0) succeed fail))

  (forall fd-unary (relation c a x) (forget (simplified relation `(,c (,a . ,x))))
    => (within x (solutions relation c a)))

  (forall fd-binary= (c x y) (forget (simplified '= `(,c (1 . ,x) (-1 . ,y)))) => (offset x c y))
  (forall fd-binary=/= (c x y) (forget (simplified '=/= `(,c (1 . ,x) (-1 . ,y))))
    => (differ x c y))
  (forall fd-binary<= (c x y) (forget (simplified '<= `(,c (1 . ,x) (-1 . ,y)))) => (below x c y))
  (forall fd-positive-last (relation c x y) (forget (simplified relation `(,c (-1 . ,x) (1 . ,y))))
    => (simplified relation `(,c (1 . ,y) (-1 . ,x)))))

;;; A longer disequality excludes nothing, and waits to become shorter.

(define-constraint (revise-nonzero sum) #f)

(define (shortened? sum)
  (< (length (sum-terms (simplify '=/= sum))) (min 3 (length (sum-terms sum)))))

(define-rules
  (forall fd-nonzero (sum done) (forget (simplified '=/= sum))
    => (whenever domain (on fixing (sum-variables sum)) ordinary done (revise-nonzero sum)))
  (forall fd-revise-nonzero (sum) (forget (revise-nonzero sum))
    => (if (shortened? sum) (conj (retire) (linear '=/= sum)) succeed)))

;;; A longer equation or inequality bounds each variable by the bounds of the others.

(define-constraint (merge-aliases form xs) #f)

(define (triggers relation sum)
  (map (match-lambda
         ((a . x) (cons x (cond ((eq? relation '=) bounds)
                                ((positive? a) domain-min-rose)
                                (else domain-max-fell)))))
       (sum-terms sum)))

(define (aliased? xs)
  (repeats? (filter var? (vector->list xs))))

(define-rules
  (forall fd-sum (relation sum done) (forget (simplified relation sum))
    => (note-sum relation sum)
       (let ((form (sum->form relation sum)) (xs (sum->vector sum)))
         (conj (whenever domain (triggers relation sum) ordinary done
                         (attribute-filter domain xs filter-sum form))
               ;; In a long sum, merging two terms gains less than it costs to watch for them.
               (if (<= (vector-length xs) 16)
                   (whenever domain (on aliasing (sum-variables sum)) immediate done
                             (merge-aliases form xs))
                   succeed))))
  (forall fd-merge-aliases (form xs) (forget (merge-aliases form xs))
    => (if (aliased? xs) (conj (retire) (restate-sum form xs)) succeed))
  (forall fd-restate-sum (form xs) (forget (restate-sum form xs))
    => (linear (form-relation form) (form->sum form xs))))
