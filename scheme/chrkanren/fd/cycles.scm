;;; Cutting short the propagation around a cycle.
;;;
;;; With x < y and y < x, each bound pushes the other up by one until a domain is empty, which for
;;; a billion values is no better than never.  So each constraint between wide domains also leaves
;;; in the store the inequalities that it implies.  When the same wide domains keep narrowing in
;;; one propagation, those are combined by elimination, which gets in one step to where the cycle is
;;; heading.  Its budget is in proportion to the steps taken, and the wait doubles each time, so
;;; honest long propagation pays a constant factor.
;;;
;;; Elimination does not see gaps in a domain, nor much of a product.  So a variable that goes on
;;; creeping, for more rounds than there are variables to pass a bound along, is muted for the rest
;;; of that propagation.  Labelling takes over, and each binding still wakes every propagator.
(define-module (chrkanren fd cycles)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd elimination)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren fd sums)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (note-distance note-difference note-sum note-product))

(define-constraint (note-distance x c y) #f #:documentation "A propagator says that X + C <= Y.")
(define-constraint (note-difference x c y) #f #:documentation "A propagator says that X + C = Y.")
(define-constraint (note-sum relation sum) #f
  #:documentation "A propagator says that SUM is in RELATION (= or <=) to 0.")
(define-constraint (note-product x y z) #f #:documentation "A propagator says that X * Y = Z.")

(define-constraint (distance x c y) #f)
(define-constraint (wide-sum relation sum) #f)
(define-constraint (wide-product x y z) #f)

(add-solver-constraints! distance wide-sum wide-product)

(define (wide-term? x)
  (and (var? x) (wide? (attribute-ref domain x))))

(define (both-wide? x y)
  (and (wide-term? x) (wide-term? y)))

(define (two-wide? xs)
  (and=> (find-tail wide-term? xs) (lambda (tail) (any wide-term? (cdr tail)))))

(define-rules
  (forall fd-note-distance (x c y) (forget (note-distance x c y))
    => (if (both-wide? x y) (distance x c y) succeed))
  (forall fd-note-difference (x c y) (forget (note-difference x c y))
    => (if (both-wide? x y) (conj (distance x c y) (note-distance y (- c) x)) succeed))
  (forall fd-note-sum (relation sum) (forget (note-sum relation sum))
    => (if (two-wide? (sum-variables sum)) (wide-sum relation sum) succeed))
  (forall fd-note-product (x y z) (forget (note-product x y z))
    => (if (two-wide? (list x y z)) (wide-product x y z) succeed))

  (forall fd-distance-known (x c y) (forget (distance x c y))
    (scheme (lambda (x y) (or (number? x) (number? y))) x y))
  (forall fd-sum-known (relation sum) (forget (wide-sum relation sum))
    (scheme (lambda (sum) (< (count var? (sum-variables sum)) 2)) sum))
  (forall fd-product-settled (x y z) (forget (wide-product x y z))
    (scheme (lambda (x y z) (< (+ (if (var? x) 1 0) (if (var? y) 1 0) (if (var? z) 1 0)) 2)) x y z))

  (forall fd-antisymmetry (x y) (forget (distance x 0 y) (distance y 0 x)) => (== x y))
  (forall fd-opposite-distances (x c y d) (distance x c y) (distance y d x)
    (ground (lambda (c d) (> (+ c d) 0)) c d)
    => fail))

;;; When to look
;;;
;;; The engine holds back the events of every 16th narrowing of a wide domain, and of each narrowing
;;; of an infinite one.  It goes on doing so until they are released.

(define-constraint (release x) #f)
(define-constraint (wide-step x) #f)
(define-constraint (muted x) #f)

;; Bounds could chase each other towards infinity.  Those that seem to are kept, but wake nothing
;; until the domain is finite.
(define (diverging? x old)
  (define (explodes? before after)
    (and (exact? before) (> (integer-length after) 256)))
  (let ((new (attribute-ref domain x)))
    (and (inexact? (domain-size new))
         (or (> (attribute-version domain x) 1024)
             (explodes? (domain-min old) (domain-min new))
             (explodes? (domain-max old) (domain-max new))))))

(define-rules
  (forall fd-bound-meanwhile (x old) (forget (held-back x old)) (ground (lambda (x) #t) x))
  (forall fd-infinite (x old) (forget (held-back x old))
    (scheme (lambda (old) (not (exact-integer? (domain-size old)))) old)
    => (if (diverging? x old) succeed (release x)))
  (forall fd-muted (x old) (muted x) (forget (held-back x old))
    (scheme (lambda (x) (> (domain-size (attribute-ref domain x)) 65536)) x))
  (forall fd-finite (x old) (forget (held-back x old)) => (release x))
  (forall fd-release (x) (forget (release x))
    => (attribute-set domain x (attribute-ref domain x) everything)
       (if (and (= (modulo (attribute-version domain x) 16) 15) (wide-term? x))
           (wide-step x)
           succeed)))

(define-constraint (suspect x steps) #f) ; X has taken so many wide steps in this propagation.
(define-constraint (suspects count) #f)
(define-constraint (one-more-suspect) #f)
(define-constraint (creep) #f)
(define-constraint (patience left total) #f)
(define-constraint (survey budget) #f)
(define-constraint (calm) #f)

(define-rules
  (forall fd-hopeless (x steps count) (suspects count) (forget (suspect x steps) (wide-step x))
    (ground (lambda (steps count) (> steps (+ 64 (quotient count 8)))) steps count)
    => (muted x))
  (forall fd-suspect-again (x steps) (forget (suspect x steps) (wide-step x))
    => (suspect x (+ steps 1)) (creep))
  (forall fd-new-suspect (x) (forget (wide-step x)) => (suspect x 1) (one-more-suspect))
  (forall fd-next-suspect (count) (forget (one-more-suspect) (suspects count))
    => (suspects (+ count 1)))
  (forall fd-first-suspect (done) (forget (one-more-suspect))
    => (suspects 1) (whenever domain '() slow done (calm)))

  (forall fd-impatient (total) (forget (creep) (patience 0 total))
    => (patience (* 2 total) (* 2 total)) (survey (* 64 total)))
  (forall fd-patient (left total) (forget (creep) (patience left total))
    => (patience (- left 1) total))
  (forall fd-first-creep () (forget (creep)) => (patience 48 32))

  (forall fd-acquit (x steps) (calm) (forget (suspect x steps)))
  (forall fd-no-suspects (count) (calm) (forget (suspects count)))
  (forall fd-unmute (x) (calm) (forget (muted x)))
  (forall fd-fresh-patience (left total) (calm) (forget (patience left total)))
  (forall fd-calm () (forget (calm))))

;;; Each constraint as rows: sums that are at most 0

(define (mccormick x y z)
  "Return McCormick's rows for X * Y = Z: (X - a)(Y - b) has a known sign when a is a bound of X
and b a bound of Y.  A huge bound makes a row that says little and is dear to combine."
  (define (moderate? bound) (< (abs bound) (expt 2 64)))
  (define (row sign x-bound y-bound)
    (let ((a (x-bound (attribute-ref domain x))) (b (y-bound (attribute-ref domain y))))
      (and (moderate? a) (moderate? b)
           (sum-scale sign `(,(* a b) (,(- b) . ,x) (,(- a) . ,y) (1 . ,z))))))
  (filter-map row '(-1 1 -1 1)
              (list domain-min domain-min domain-max domain-max)
              (list domain-min domain-max domain-max domain-min)))

(define-constraint (combine rows budget) #f)

(define-rules
  (forall fd-survey-distance (budget x c y) (survey budget) (distance x c y)
    => (item `(,c (1 . ,x) (-1 . ,y))))
  (forall fd-survey-sum (budget relation sum) (survey budget) (wide-sum relation sum)
    => (item sum) (if (eq? relation '=) (item (sum-scale -1 sum)) succeed))
  (forall fd-survey-product (budget x y z) (survey budget) (wide-product x y z)
    => (apply conj (map item (mccormick x y z))))
  (forall fd-survey-end (budget rows) (forget (survey budget))
    => (collect-items rows) (combine rows budget))
  (forall fd-combine (rows budget) (forget (combine rows budget))
    => (apply conj (map row->goal (consequences rows budget)))))

;;; What follows from them

(define (consequences rows budget)
  ;; A narrow variable cannot keep a cycle going, so its most favourable value stands in for it.
  (define (relax term)
    (match-let (((a . x) term))
      (if (wide-term? x) term (cons 1 (term-min a (attribute-ref domain x))))))
  (define (relax-row row)
    (cons (sum-constant row) (map relax (sum-terms row))))
  (define (bound-rows x)
    (let ((d (attribute-ref domain x)))
      (filter (lambda (row) (exact? (sum-constant row)))
              `((,(domain-min d) (-1 . ,x)) (,(- (domain-max d)) (1 . ,x))))))
  (let ((xs (filter wide-term? (term-variables rows))))
    (implied-bounds (append (map relax-row rows) (append-map bound-rows xs)) xs budget)))

(define (row->goal row)
  (match row
    ((_) fail)
    ((c (1 . x)) (at-most x (- c)))
    ((c (-1 . x)) (at-least x c))))
