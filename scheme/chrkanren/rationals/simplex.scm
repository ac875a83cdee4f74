;;; Adding a constraint to a draft of a tableau, and the extremes of a row.
;;;
;;; Since values stay strictly inside all bounds, no inequality is ever an equation in disguise.
;;; Where that cannot be kept up, the row at fault names the bounds that are tight, and they become
;;; equations (Bromberger and Weidenbach, 2016).  So every forced equality shows in the rows.
(define-module (chrkanren rationals simplex)
  #:use-module ((chrkanren) #:select (run))
  #:use-module (chrkanren rationals rows)
  #:use-module (chrkanren rationals tableau)
  #:use-module (srfi srfi-1)
  #:export (constrain! extreme))

(define-inlinable (sign n) (if (negative? n) -1 1))

;;; Pushing one basic column

(define (better-pivot? a b)
  "Whether the column A makes a better basic column than B: it is free, or fewer rows have it."
  (let ((free? (not (column-constrained? a))))
    (if (eq? free? (not (column-constrained? b)))
        (< (column-use-count a) (column-use-count b))
        free?)))

(define (entering tableau row side bland?)
  "Return the entry of ROW whose column should change to move it towards SIDE, or #f if none can."
  (let next ((entries (row-entries row)) (best #f) (best-column #f))
    (if (null? entries)
        best
        (let* ((entry (car entries))
               (column (column-ref tableau (car entry)))
               (bound (column-bound column (* side (sign (cdr entry))))))
          (if (and (or (not bound)
                       (not (eq? 0 (value-compare (value-of tableau column) (bound-value bound)))))
                   (or bland? (not best)
                       (let ((gain (- (abs (cdr entry)) (abs (cdr best)))))
                         (if (and (not (eq? gain 0)) (column-constrained? column)
                                  (column-constrained? best-column))
                             (positive? gain)
                             (better-pivot? column best-column)))))
              (next (cdr entries) entry column)
              (next (cdr entries) best best-column))))))

(define (ratio-test tableau users direction step)
  "Return how far a column with USERS can go in DIRECTION, up to STEP or #f for no limit, and the
user that stops it.  A bound that is already broken stops nothing."
  (let next ((users users) (step step) (blocker #f))
    (if (null? users)
        (values step blocker)
        (let* ((user (caar users))
               (rate (* direction (cdar users)))
               (bound (column-bound user (sign rate)))
               (room (and bound (value-gap (value-of tableau user) (bound-value bound)
                                           (/ rate (row-denominator (column-row user)))))))
          (if (and room (>= (value-compare room '(0 . 0)) 0)
                   (let ((order (if step (value-compare room step) -1)))
                     (or (< order 0) (and (= order 0) blocker (< (column-id user) blocker)))))
              (next (cdr users) room (column-id user))
              (next (cdr users) step blocker))))))

(define (shorter a b)
  (if (and a (or (not b) (<= (value-compare a b) 0))) a b))

(define (count-towards-limits)
  "Take a few steps in a nested query, since a limit on steps does not count Scheme's own work."
  (run 1 ()))

(define (push! tableau id side target)
  "Move the basic column ID towards SIDE, until it has the value TARGET if that is not #f.  Return
`reached', `stuck' or `unbounded'.  Bland's rule follows each step of length 0, so none recurs."
  (let next ((bland? #f) (steps 1))
    (when (zero? (logand steps 15)) (count-towards-limits))
    (let* ((column (column-ref tableau id))
           (row (column-row column))
           (value (value-of tableau column)))
      (cond
       ((and target (>= (* side (value-compare value target)) 0)) 'reached)
       ((entering tableau row side bland?)
        => (lambda (entry)
             (let* ((direction (* side (sign (cdr entry))))
                    (mover (column-ref tableau (car entry)))
                    (bound (column-bound mover direction))
                    (enough (and target (value-gap value target (/ (* direction (cdr entry))
                                                                   (row-denominator row)))))
                    (room (and bound
                               (value-gap (value-of tableau mover) (bound-value bound) direction)))
                    (users (users-of tableau (car entry))))
               (call-with-values
                   (lambda () (ratio-test tableau users direction (shorter enough room)))
                 (lambda (step blocker)
                   (if step
                       (let ((degenerate? (eq? 0 (value-compare step '(0 . 0)))))
                         (unless degenerate? (move! tableau (car entry) users direction step))
                         (when blocker (pivot! tableau blocker (car entry) users))
                         (next degenerate? (+ steps 1)))
                       'unbounded))))))
       (else 'stuck)))))

;;; Restoring the bounds

(define (broken-side tableau column)
  (define (broken? side)
    (let ((bound (column-bound column side)))
      (and bound (eq? side (value-compare (value-of tableau column) (bound-value bound))) side)))
  (or (broken? -1) (broken? 1)))

(define (tighten! tableau id limit)
  "The basic column ID cannot get inside its bound LIMIT.  At best it is on it, with each column of
its row on a bound too."
  (let ((column (column-ref tableau id)))
    (if (= (car (value-of tableau column)) limit)
        (for-each (lambda (entry)
                    (let ((value (value-of tableau (column-ref tableau (car entry)))))
                      (define-column! tableau (car entry) (sum->row (car value) '()))))
                  (row-entries (column-row column)))
        (conflict! tableau))))

(define (repair! tableau)
  (let ((column (next-suspect! tableau)))
    (when column
      (let* ((id (column-id column))
             (side (and (column-row column) (broken-side tableau column)))
             (bound (and side (column-bound column side))))
        (when (and side (eq? (push! tableau id (- side) (bound-value bound)) 'stuck))
          (tighten! tableau id (bound-limit bound))))
      (repair! tableau))))

;;; Constraints

(define (best-pivot tableau row)
  (reduce (lambda (column best) (if (better-pivot? column best) column best)) #f
          (map (lambda (entry) (column-ref tableau (car entry))) (row-entries row))))

(define (equate! tableau row)
  (define (unused? entry)
    (let ((column (column-ref tableau (car entry))))
      (not (or (column-row column) (column-constrained? column)
               (positive? (column-use-count column))))))
  (cond ((find unused? (row-entries row))
         ;; Solving before expanding keeps the numbers in the gcds small.
         => (lambda (entry)
              (define-column! tableau (car entry) (expand tableau (row-solve row (car entry))))))
        (else
         (let ((row (expand tableau row)))
           (cond ((best-pivot tableau row)
                  => (lambda (column)
                       (define-column! tableau (column-id column)
                         (row-solve row (column-id column)))))
                 ((not (zero? (row-constant row))) (conflict! tableau)))))))

(define (bound! tableau id side limit strict?)
  (define (beyond? a b) (if (eq? side 1) (> a b) (< a b)))
  (let* ((column (column-ref tableau id))
         (old (column-bound column side))
         (opposite (column-bound column (- side)))
         (bound (make-bound side limit strict?)))
    (cond ((and old (or (beyond? limit (bound-limit old))
                        (and (= limit (bound-limit old)) (not strict?)))))
          ((and opposite (not (beyond? limit (bound-limit opposite))))
           (if strict?
               (conflict! tableau)
               (equate! tableau (row-minus (column->row id) limit))))
          (else
           (set-bound! tableau id side bound)
           (let ((column (column-ref tableau id)))
             (cond ((column-row column) (suspect! tableau column))
                   ((broken-side tableau column)
                    (let ((users (users-of tableau id)))
                      (move! tableau id users 1
                             (value-gap (value-of tableau column) (bound-value bound) 1))
                      (for-each (lambda (use) (suspect! tableau (car use))) users)))))))))

(define (slack! tableau row)
  (let ((id (new-column! tableau #f)))
    (define-column! tableau id row)
    id))

(define (restrict! tableau row side strict?)
  "Keep ROW from going past 0 on SIDE."
  (define (single? row) (and (pair? (row-entries row)) (null? (cdr (row-entries row)))))
  (define (bound-single! row)
    (let ((entry (car (row-entries row))))
      (bound! tableau (car entry) (* side (sign (cdr entry)))
              (/ (- (row-constant row)) (cdr entry)) strict?)))
  (let ((expanded (expand tableau row)))
    (cond ((row-constant? expanded)
           (unless ((if strict? < <=) (* side (row-constant expanded)) 0) (conflict! tableau)))
          ((single? expanded) (bound-single! expanded))
          ((single? row) (bound-single! row))
          (else (bound! tableau (slack! tableau expanded) side 0 strict?)))))

(define (exclude-zero! tableau row)
  (let ((row (expand tableau row)))
    (cond ((not (row-constant? row)) (set-nonzero! tableau (slack! tableau row)))
          ((zero? (row-constant row)) (conflict! tableau)))))

(define (constrain! tableau relation row)
  "Add to the draft TABLEAU that ROW has RELATION to 0.  Return true if there is still a solution."
  (case relation
    ((=) (equate! tableau row))
    ((=/=) (exclude-zero! tableau row))
    ((< <=) (restrict! tableau row 1 (eq? relation '<)))
    ((> >=) (restrict! tableau row -1 (eq? relation '>))))
  (repair! tableau)
  (not (tableau-conflict? tableau)))

(define (extreme tableau row side)
  "Return the supremum of ROW if SIDE is 1, and the infimum if it is -1.  TABLEAU does not change."
  (let* ((scratch (draft tableau)) (id (slack! scratch (expand scratch row))))
    (if (eq? (push! scratch id side #f) 'unbounded)
        (* side +inf.0)
        (car (value-of scratch (column-ref scratch id))))))
