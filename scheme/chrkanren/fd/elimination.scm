;;; Fourier-Motzkin elimination over the integers, on a budget.
;;;
;;; A row is a sum that is at most 0.  A variable is eliminated by adding each row that bounds it
;;; from above to each that bounds it from below, scaled so that it cancels.  Every new row is a
;;; consequence of the old ones, so the work can stop anywhere.
(define-module (chrkanren fd elimination)
  #:use-module (chrkanren fd sums)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:export (implied-bounds))

(define (coefficient x row)
  (let next ((terms (sum-terms row)))
    (cond ((null? terms) 0)
          ((eq? (cdar terms) x) (caar terms))
          (else (next (cdr terms))))))

(define (cancel x upper lower)
  (sum-add (sum-scale (- (coefficient x lower)) upper) (sum-scale (coefficient x upper) lower)))

(define (same-terms? a b)
  (and (= (length a) (length b))
       (every (match-lambda ((c . x) (= c (coefficient x b)))) (sum-terms a))))

(define (terms-hash row size)
  (fold (lambda (term sum)
          (modulo (+ sum (* (hashv (car term) size) (hashq (cdr term) size))) size))
        0 (sum-terms row)))

(define (assoc-terms row entries)
  (assoc row entries same-terms?))

;;; A system has a hash table from each variable to the rows that mention it, and one that finds a
;;; row by its terms.

(define (make-system)
  (cons (make-hash-table) (make-hash-table)))

(define by-variable car)
(define by-terms cdr)

(define (rows-of system x)
  (hashq-ref (by-variable system) x '()))

(define (remove-row! system row)
  (hashx-remove! terms-hash assoc-terms (by-terms system) row)
  (for-each (lambda (x) (hashq-set! (by-variable system) x (delq row (rows-of system x))))
            (sum-variables row)))

(define (add-row! system row)
  "Add ROW to SYSTEM, keeping only the stronger of two rows that differ in their constants."
  (let ((rival (hashx-ref terms-hash assoc-terms (by-terms system) row)))
    (when (and (pair? (sum-terms row))
               (or (not rival) (> (sum-constant row) (sum-constant rival))))
      (when rival (remove-row! system rival))
      (hashx-set! terms-hash assoc-terms (by-terms system) row row)
      (for-each (lambda (x) (hashq-set! (by-variable system) x (cons row (rows-of system x))))
                (sum-variables row)))))

(define (sides system x)
  "Return the rows of SYSTEM that bound X from above, and those that bound it from below."
  (partition (lambda (row) (positive? (coefficient x row))) (rows-of system x)))

(define (eliminate! system x)
  "Replace the rows of SYSTEM that mention X, and return the new ones."
  (let-values (((uppers lowers) (sides system x)))
    (let ((new (append-map (lambda (upper)
                             (map (lambda (lower) (simplify '<= (cancel x upper lower))) lowers))
                           uppers)))
      (for-each (lambda (row) (remove-row! system row)) (rows-of system x))
      (for-each (lambda (row) (add-row! system row)) new)
      new)))

(define (prospects system x)
  "Return the number of rows that eliminating X makes, and that number weighted by coefficients."
  (define (weight rows) (fold (lambda (row sum) (+ sum (expt (coefficient x row) 4))) 0 rows))
  (let-values (((uppers lowers) (sides system x)))
    (values (* (length uppers) (length lowers)) (* (weight uppers) (weight lowers)))))

(define (cost count weight)
  "Return the price of making COUNT rows of that WEIGHT.  Long coefficients are dear to multiply."
  (* count (expt (+ 1 (quotient (integer-length weight) 256)) 2)))

(define (raised limit)
  (if (< limit 65536) (* 2 limit) (* limit limit)))

(define (contradiction? row)
  (and (null? (sum-terms row)) (positive? (sum-constant row))))

(define (bound? row)
  (= (length (sum-terms row)) 1))

(define (implied-bounds rows xs budget)
  "Eliminate the variables XS from ROWS, making new rows that cost at most BUDGET.  Return the
list of a contradiction, if one follows, or else of the rows of one variable that were found."
  (let ((system (make-system))
        (rows (map (lambda (row) (simplify '<= row)) rows)))
    (for-each (lambda (row) (add-row! system row)) rows)
    ;; Each sweep takes the variables that are light enough, and raises the limit.  Small
    ;; coefficients go first because only cancelling a 1 loses nothing that holds of integers.
    (let sweep ((xs xs) (later '()) (limit 1) (budget budget) (new rows) (found '()))
      (let ((found (append (filter bound? new) found)))
        (cond ((find contradiction? new) => list)
              ((pair? xs)
               (let-values (((count weight) (prospects system (car xs))))
                 (cond ((> weight limit)
                        (sweep (cdr xs) (cons (car xs) later) limit budget '() found))
                       ((> (cost count weight) budget) found)
                       (else (sweep (cdr xs) later limit (- budget (cost count weight))
                                    (eliminate! system (car xs)) found)))))
              ((pair? later) (sweep (reverse later) '() (raised limit) budget '() found))
              (else found))))))
