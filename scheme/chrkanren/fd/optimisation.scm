;;; Branch and bound.
;;;
;;; Each round seeks one solution that beats the best so far, and starts from the top, so that the
;;; bound prunes every branch of the goal.  A long run of improvements makes it ask for ever larger
;;; ones, and a failure for smaller ones, so the rounds are few even if the cost has a wide range.
;;;
;;; A score is the cost times a direction, 1 or -1, so that less is always better.
(define-module (chrkanren fd optimisation)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd answers)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd labelling)
  #:use-module ((chrkanren minikanren) #:select (conda))
  #:use-module (chrkanren rules)
  #:use-module (chrkanren search)
  #:use-module (ice-9 match)
  #:export (optimise))

(define-constraint (optimise cost direction goal shown watcher) #f
  #:documentation "Find one solution of GOAL with the least score.  Call WATCHER on the values of
COST and of each of the list SHOWN, in each solution that improves on those before.")
(define-constraint (solution cost direction) #f)
(define-constraint (settle cost direction widths) #f)

(define (scores cost direction)
  (let ((d (attribute-ref domain cost)))
    (if (= direction 1) d (domain-negate d))))

(define (score-at-most cost direction limit)
  (if (= direction 1) (at-most cost limit) (at-least cost (- limit))))

;;; One solution
;;;
;;; The cost is labelled last, because proving that its best values are impossible is the hard part.
;;; If it is still unbounded then, ever wider ranges from its good end are tried.

(define widths (list 0 (expt 2 8) (expt 2 16) (expt 2 32) (expt 2 64)))

(define-rules
  (forall fd-solution (cost direction) (forget (solution cost direction))
    => (label-such (lambda (x) (not (eq? x cost))) (settle cost direction widths)))
  (forall fd-settle-finite (cost direction widths) (forget (settle cost direction widths))
    (scheme (lambda (cost) (exact? (domain-size (attribute-ref domain cost)))) cost)
    => (try-values cost `(step ,direction) (label-all)))
  (forall fd-settle-unbounded (cost direction width wider)
    (forget (settle cost direction (cons width wider)))
    (scheme (lambda (cost direction) (exact? (domain-min (scores cost direction)))) cost direction)
    => (let ((limit (+ (domain-min (scores cost direction)) width)))
         (disj-in-order (conj (score-at-most cost direction limit) (solution cost direction))
                        (conj (score-at-most cost (- direction) (- -1 limit))
                              (settle cost direction wider)))))
  (forall fd-unsettled (cost direction widths) (forget (settle cost direction widths))
    => (label-all)))

;;; The rounds

;; Until there is a bound, nothing may stop a depth-first recursion.
(define (race in-order fairly)
  "Return a goal with the first answer of either goal, which fails as soon as IN-ORDER does."
  (fresh (solved?)
    (onceo (disj (conda [(onceo in-order) (== solved? #t)] [(== solved? #f)])
                 (conj fairly (== solved? #t))))
    (== solved? #t)))

(define (rounds cost direction goal shown watcher accepted otherwise)
  "Return the goal of the best solution that passes the goal ACCEPTED, or else OTHERWISE."
  (define (solve limit)
    (conj (score-at-most cost direction limit)
          (depth-first goal (solution cost direction) accepted)))
  (define (attempt goal proceed)
    (fresh (found)
      (findallo (cons cost shown) (onceo goal) found)
      (project (found)
        (match found
          (() (proceed #f))
          (((cost . shown)) (apply watcher cost shown) (proceed (* direction cost)))))))
  ;; (solve LIMIT) gave the score BEST, and no score below FLOOR is possible.
  (define (improve best limit floor streak)
    (if (>= floor best)
        (onceo (conj (solve limit) (== cost (* direction best))))
        (let* ((stride (expt 2 (quotient (max 0 (- streak 6)) 2)))
               (target (- best (if (exact? floor)
                                   (min stride (ceiling-quotient (- best floor) 2))
                                   stride))))
          (attempt (solve target)
                   (lambda (score)
                     (if score
                         (improve score target floor (+ streak 1))
                         (improve best limit (+ target 1) (- streak 2))))))))
  (let ((range (scores cost direction)))
    (attempt (if (exact? (domain-max range))
                 (solve +inf.0)
                 (race (solve +inf.0) (conj goal (solution cost direction) accepted)))
             (lambda (score) (if score (improve score score (domain-min range) 0) otherwise)))))

;; The rules on `reifying' have a say in what is a solution.  If they refuse every one, that may be
;; for want of a goal that comes later, so the verdict is left until the answer is made.
(define (best-accepted cost direction goal shown watcher)
  (define refused? #f)
  (define (note-refusal) (set! refused? #t) fail)
  (define (unless-unsolvable)
    (if refused? (rounds cost direction goal shown watcher succeed fail) fail))
  (rounds cost direction goal shown watcher
          (conda [(acceptable)] [(note-refusal)])
          (fresh () (unless-unsolvable))))

(define-rules
  (forall fd-optimise (cost direction goal shown watcher)
    (forget (optimise cost direction goal shown watcher))
    => (best-accepted cost direction goal shown watcher)))
