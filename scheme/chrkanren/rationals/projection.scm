;;; What a tableau says about some of its columns, by Fourier-Motzkin elimination of the others.
;;;
;;; A fact is a pair (relation . row): the row is =, =/=, > or >= to 0.
(define-module (chrkanren rationals projection)
  #:use-module (chrkanren rationals rows)
  #:use-module (chrkanren rationals simplex)
  #:use-module (chrkanren rationals tableau)
  #:use-module (ice-9 receive)
  #:use-module (srfi srfi-1)
  #:export (project-tableau))

(define (fact relation row) (cons relation (row-numerator row)))
(define (fact-columns fact) (map car (row-entries (cdr fact))))
(define (disequality? fact) (eq? (car fact) '=/=))

(define (opposite fact)
  (cons (assq-ref '((=/= . =) (> . <=) (>= . <)) (car fact)) (cdr fact)))

(define (bound-fact row side limit strict?)
  (let ((excess (row-minus row limit)))
    (fact (if strict? '> '>=) (if (eq? side 1) (row-negate excess) excess))))

;;; Deciding facts

(define (make-assumer facts)
  "Return an empty tableau for the columns of FACTS, and a procedure that adds a list of facts on
them to such a tableau.  That returns a new one, which may have a conflict."
  (let ((blank (draft empty-tableau)) (ids (make-hash-table)))
    (define (rename row)
      (sum->row (row-constant row)
                (map (lambda (entry) (cons (hashq-ref ids (car entry)) (cdr entry)))
                     (row-entries row))))
    (for-each (lambda (id) (unless (hashq-ref ids id) (hashq-set! ids id (new-column! blank #f))))
              (append-map fact-columns facts))
    (values blank
            (lambda (old facts)
              (let ((tableau (draft old)))
                (every (lambda (fact) (constrain! tableau (car fact) (rename (cdr fact)))) facts)
                tableau)))))

(define (irredundant facts)
  "Return FACTS without those that the others imply.  Halving them shares most of the work."
  (receive (blank assume) (make-assumer facts)
    (let keep ((tableau blank) (facts facts))
      (cond ((null? facts) '())
            ((null? (cdr facts))
             (if (tableau-conflict? (assume tableau (list (opposite (car facts))))) '() facts))
            (else (receive (these those) (split-at facts (quotient (length facts) 2))
                    (let ((these (keep (assume tableau those) these)))
                      (append these (keep (assume tableau these) those)))))))))

;;; Elimination

(define (dodge disequalities inequalities gaps)
  "Return GAPS, the facts that leave room for a column, so that it can also avoid DISEQUALITIES.  It
always can where it has more room than a point.  Return #f if no facts can say where that is."
  (receive (blank assume) (make-assumer (append disequalities inequalities))
    (let* ((tableau (assume blank inequalities))
           (possible? (lambda facts (not (tableau-conflict? (assume tableau facts)))))
           (gaps (map (lambda (gap)
                        (let ((closed (cons '= (cdr gap))))
                          (cond ((not (any (lambda (fact) (possible? closed (opposite fact)))
                                           disequalities))
                                 gap)
                                ((apply possible? closed disequalities) #f)
                                (else (cons '> (cdr gap))))))
                      gaps)))
      (and (every identity gaps) gaps))))

(define (eliminate id facts)
  "Return what FACTS say without the column ID, or #f if facts cannot say that."
  (define (coefficient fact) (row-coefficient (cdr fact) id))
  (define (gap lower upper)
    (cons (if (or (eq? (car lower) '>) (eq? (car upper) '>)) '> '>=)
          (row-cancel (cdr lower) (cdr upper) id)))
  (receive (concerned others) (partition coefficient facts)
    (receive (disequalities bounds) (partition disequality? concerned)
      (receive (lowers uppers) (partition (lambda (fact) (positive? (coefficient fact))) bounds)
        (let* ((gaps (remove (lambda (fact) (row-constant? (cdr fact)))
                             (append-map (lambda (a) (map (lambda (b) (gap a b)) uppers)) lowers)))
               (gaps (if (null? disequalities)
                         gaps
                         (dodge disequalities (append bounds others) gaps))))
          (and gaps
               ((if (> (length gaps) (length bounds)) irredundant identity)
                (append gaps others))))))))

(define (cheapest-first facts hidden?)
  "Return the hidden columns of FACTS, by how many facts their elimination would add."
  (let ((counts (make-hash-table)))
    (define (count! entry)
      (let ((known (hashq-ref counts (car entry) '(0 . 0))))
        (hashq-set! counts (car entry)
                    (if (positive? (cdr entry))
                        (cons (+ (car known) 1) (cdr known))
                        (cons (car known) (+ (cdr known) 1))))))
    (for-each (lambda (fact)
                (for-each (lambda (entry) (when (hidden? (car entry)) (count! entry)))
                          (row-entries (cdr fact))))
              facts)
    (map cdr (sort (hash-map->list (lambda (id n) (cons (* (- (car n) 1) (- (cdr n) 1)) id)) counts)
                   (lambda (a b) (or (< (car a) (car b))
                                     (and (= (car a) (car b)) (< (cdr a) (cdr b)))))))))

(define (eliminate-all facts hidden?)
  (let ((ids (cheapest-first facts hidden?)))
    (if (null? ids)
        (irredundant facts)
        (let ((fewer (any (lambda (id) (eliminate id facts)) ids)))
          (and fewer (eliminate-all fewer hidden?))))))

;;; Reading the tableau

(define (column-facts column)
  (let ((row (or (column-row column) (column->row (column-id column)))))
    (append (if (column-nonzero? column) (list (fact '=/= row)) '())
            (filter-map (lambda (side)
                          (let ((bound (column-bound column side)))
                            (and bound
                                 (bound-fact row side (bound-limit bound) (bound-strict? bound)))))
                        '(-1 1)))))

(define (facts-around tableau ids)
  "Return the bounds and disequalities that a chain of them links with the columns IDS."
  (let ((seen (make-hash-table)))
    (let next ((ids ids) (facts '()))
      (cond ((null? ids) facts)
            ((hashq-ref seen (car ids)) (next (cdr ids) facts))
            (else
             (hashq-set! seen (car ids) #t)
             (let ((column (column-ref tableau (car ids))))
               (next (append (if (column-row column)
                                 (map car (row-entries (column-row column)))
                                 (filter-map (lambda (use)
                                               (and (column-constrained? (car use))
                                                    (column-id (car use))))
                                             (users-of tableau (car ids))))
                             (cdr ids))
                     (append (column-facts column) facts))))))))

(define (range-facts tableau id)
  (let ((row (column->row id)))
    (filter-map (lambda (side)
                  (let ((limit (extreme tableau row side)))
                    (and (exact? limit)
                         (bound-fact row side limit
                                     (not (constrain! (draft tableau) '= (row-minus row limit)))))))
                '(-1 1))))

(define (project-tableau original ids)
  "Return facts on the columns IDS, none implied by the others, that say all that ORIGINAL does
about them.  Return #f if a disequality on other columns has no such projection."
  (let ((tableau (draft original)) (shown (make-hash-table)))
    (define (hidden? id) (not (hashq-ref shown id)))
    (define (row-of id) (column-row (column-ref tableau id)))
    (define (equation id)
      (let ((row (row-of id)))
        (fact '= (sum->row (row-constant row)
                           (acons id (- (row-denominator row)) (row-entries row))))))
    (for-each (lambda (id) (hashq-set! shown id #t)) ids)
    ;; A shown column that is still basic after this depends on shown columns alone.
    (for-each (lambda (id)
                (let ((other (and (row-of id) (find hidden? (map car (row-entries (row-of id)))))))
                  (when other (pivot! tableau id other (users-of tableau other)))))
              ids)
    (receive (basic free) (partition row-of ids)
      (let* ((facts (facts-around tableau ids))
             (facts (if (and (= (length free) 1) (not (any disequality? facts)))
                        (range-facts original (car free))
                        (eliminate-all facts hidden?))))
        (and facts (append (map equation basic) facts))))))
