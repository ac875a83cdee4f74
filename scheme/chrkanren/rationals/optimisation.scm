;;; Bounds, and the optimum over the branches of a goal.
;;;
;;; One search finds the least score, which is the cost or its negative.  Its branches share the
;;; best so far, and each takes that as a bound when it next adds a constraint.  The goal then runs
;;; again with that score, which fails if the score is only a limit.
(define-module (chrkanren rationals optimisation)
  #:use-module (chrkanren)
  #:use-module (chrkanren rationals answers)
  #:use-module (chrkanren rationals parsing)
  #:use-module (chrkanren rationals store)
  #:use-module (chrkanren rules)
  #:use-module ((chrkanren search) #:select (failso))
  #:use-module (ice-9 match)
  #:export (boundsq optimise))

(define-constraint (boundsq expression low high) #:documentation "(boundsq expression low high)
LOW and HIGH are the infimum and the supremum of the linear EXPRESSION under the linear constraints
so far.  They are -inf.0 and +inf.0 where there is none.")

(define (unify-bounds tableau arguments)
  (match-let (((expression low high) arguments))
    (match (linearise 'boundsq expression 0)
      ('undefined fail)
      ('nonlinear
       (scm-error 'misc-error 'boundsq "the expression is not linear: ~S" (list expression) #f))
      (sum (conj (all-numbers (map car (cdr sum)))
                 (== (list low high)
                     (list (sum-extreme tableau sum -1) (sum-extreme tableau sum 1))))))))

;; BEST is a Scheme variable that holds the least score so far.
(define-constraint (optimise who score goal) #f
  #:documentation "GOAL holds with the least value of the expression SCORE, as WHO says.")
(define-constraint (pruning score best applied) #f)
(define-constraint (require-linear who variables) #f)
(define-constraint (attain score best goal) #f)

(define (prune score best applied)
  (let ((limit (variable-ref best)))
    (cond ((= limit applied) (pruning score best applied))
          ((inexact? limit) fail)
          (else (conj (pruning score best limit) (holdsq `(<= ,score ,limit)))))))

(define (note-score tableau arguments)
  (match-let* (((score best) arguments)
               (least (sum-extreme tableau (linearise 'boundsq score 0) -1)))
    (when (< least (variable-ref best)) (variable-set! best least))
    fail))

(define (search who expression goal best)
  (fresh (score linked)
    ;; The rules on `reifying' label finite domains, and have a say in what is a solution.
    (failso (conj (unshown) (holdsq `(= ,score ,expression)) (pruning score best +inf.0)
                  goal (reifying (list score))
                  (linked-variables score linked) (require-linear who linked)
                  (with-tableau note-score (list score best))))
    (attain expression best goal)))

(define-rules
  (forall q-bounds (expression low high) (forget (boundsq expression low high))
    => (with-tableau unify-bounds (list expression low high)))

  (forall q-optimise (who score goal) (forget (optimise who score goal))
    => (search who score goal (make-variable +inf.0)))
  (forall q-attain (score best goal) (forget (attain score best goal))
    => (if (exact? (variable-ref best))
           (conj (holdsq `(= ,score ,(variable-ref best))) goal)
           fail))

  (forall q-nonlinear (who variables comparison) (require-linear who variables) (waiting comparison)
    (scheme (lambda (comparison variables)
              (or-map (lambda (x) (memq x variables)) (term-variables comparison)))
            comparison variables)
    => (scm-error 'misc-error who "the cost depends on a constraint that is not linear: ~S"
                  (list comparison) #f))
  (forall q-all-linear (who variables) (forget (require-linear who variables)))

  (forall q-prune (score best applied) (forget (changed) (pruning score best applied))
    => (prune score best applied))
  (forall q-change-seen () (forget (changed))))
