;;; Sparse linear forms: (constant + coefficient * column + ...) / denominator.
;;;
;;; All the numbers are integers, so a row costs one gcd where fractions would cost one for each
;;; entry.  The denominator is positive, and no prime divides them all: equal forms are equal rows.
;;; An entry is a pair (column . coefficient).  Columns are numbers, and the greatest comes first.
(define-module (chrkanren rationals rows)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (row-denominator row-constant row-entries row-coefficient row-constant? row-value
            sum->row column->row row-negate row-minus row-numerator row-solve row-invert
            row-substitute row-cancel row=? row-hash))

(define-record-type <row>
  (make-row denominator constant entries)
  row?
  (denominator row-denominator)
  (constant row-constant)
  (entries row-entries))

(define (row-constant? row)
  (null? (row-entries row)))

(define (row-value row)
  "Return the value of ROW when every column is 0."
  (/ (row-constant row) (row-denominator row)))

(define (row-coefficient row column)
  "Return the numerator of the coefficient of COLUMN, or #f if ROW does not have it."
  (let next ((entries (row-entries row)))
    (cond ((null? entries) #f)
          ((eq? (caar entries) column) (cdar entries))
          (else (and (> (caar entries) column) (next (cdr entries)))))))

(define (scale factor entries)
  (cond ((or (eq? factor 1) (null? entries)) entries)
        (else (acons (caar entries) (* factor (cdar entries)) (scale factor (cdr entries))))))

(define (without column entries)
  (if (eq? (caar entries) column)
      (cdr entries)
      (cons (car entries) (without column (cdr entries)))))

(define (combine m these n those)
  "Return the entries of M * THESE + N * THOSE."
  (define-syntax-rule (times factor x) (if (eq? factor 1) x (* factor x)))
  (define-syntax-rule (scaled factor entry)
    (if (eq? factor 1) entry (cons (car entry) (* factor (cdr entry)))))
  (let next ((these these) (those those))
    (cond ((null? these) (scale n those))
          ((null? those) (scale m these))
          (else
           (let ((this (car these)) (that (car those)))
             (cond ((eq? (car this) (car that))
                    (let ((sum (+ (times m (cdr this)) (times n (cdr that)))))
                      (if (eq? sum 0)
                          (next (cdr these) (cdr those))
                          (acons (car this) sum (next (cdr these) (cdr those))))))
                   ((> (car this) (car that)) (cons (scaled m this) (next (cdr these) those)))
                   (else (cons (scaled n that) (next these (cdr those))))))))))

(define (common-divisor multiple constant entries)
  (let next ((divisor multiple) (entries entries))
    (cond ((eq? divisor 1) 1)
          ((null? entries) (gcd divisor constant))
          (else (next (gcd divisor (cdar entries)) (cdr entries))))))

(define (divided divisor denominator constant entries)
  (if (<= divisor 1)
      (make-row denominator constant entries)
      (make-row (quotient denominator divisor) (quotient constant divisor)
                (map (lambda (entry) (cons (car entry) (quotient (cdr entry) divisor))) entries))))

(define (reduced denominator constant entries)
  (divided (common-divisor denominator constant entries) denominator constant entries))

(define (sum->row constant terms)
  "Return the row for CONSTANT plus TERMS, which pair distinct columns with rationals other than 0."
  (define (insert entry entries)
    (if (or (null? entries) (> (car entry) (caar entries)))
        (cons entry entries)
        (cons (car entries) (insert entry (cdr entries)))))
  (let* ((common (fold (lambda (term common)
                         (if (exact-integer? (cdr term))
                             common
                             (lcm common (denominator (cdr term)))))
                       (denominator constant) terms))
         (entries (scale common terms)))
    (make-row common (* common constant)
              (if (< (length entries) 12)
                  (fold insert '() entries)
                  (sort entries (lambda (a b) (> (car a) (car b))))))))

(define (column->row column)
  (make-row 1 0 (acons column 1 '())))

(define (row-negate row)
  (make-row (row-denominator row) (- (row-constant row)) (scale -1 (row-entries row))))

(define (row-minus row number)
  (let ((m (denominator number)) (d (row-denominator row)))
    (reduced (* m d) (- (* m (row-constant row)) (* d (numerator number)))
             (scale m (row-entries row)))))

(define (row-numerator row)
  "Return the least positive multiple of ROW in integers."
  (let ((divisor (common-divisor 0 (row-constant row) (row-entries row))))
    (divided divisor (max divisor 1) (row-constant row) (row-entries row))))

(define (isolate coefficient constant others make)
  (if (negative? coefficient)
      (make (- coefficient) constant others)
      (make coefficient (- constant) (scale -1 others))))

(define (row-solve row column)
  "Return what COLUMN is if ROW is 0."
  (isolate (row-coefficient row column) (row-constant row) (without column (row-entries row))
           reduced))

(define (row-invert row basic column)
  "Return what COLUMN is if ROW is the column BASIC."
  (isolate (row-coefficient row column) (row-constant row)
           (combine 1 (without column (row-entries row))
                    1 (acons basic (- (row-denominator row)) '()))
           make-row))

(define (row-substitute row column coefficient definition)
  "Return ROW, in which COLUMN has COEFFICIENT, with the row DEFINITION in its place.  If no column
is left, the result may not be reduced, since row-value would do that again."
  (let* ((others (without column (row-entries row)))
         (constant? (and (null? others) (row-constant? definition)))
         (d (row-denominator definition))
         (shared (if (or constant? (eq? d 1)) 1 (gcd coefficient d)))
         (m (if (eq? shared 1) d (quotient d shared)))
         (n (if (eq? shared 1) coefficient (quotient coefficient shared)))
         (constant (+ (* m (row-constant row)) (* n (row-constant definition))))
         (entries (combine m others n (row-entries definition))))
    ;; No prime of M can divide the whole, so the old denominator has every common factor.
    (divided (common-divisor (row-denominator row) constant entries)
             (* m (row-denominator row)) constant entries)))

(define (row-cancel a b column)
  "Return a positive combination of A and B without COLUMN, which has opposite signs in them."
  (let ((m (abs (row-coefficient b column))) (n (abs (row-coefficient a column))))
    (row-numerator (make-row 1 (+ (* m (row-constant a)) (* n (row-constant b)))
                             (combine m (row-entries a) n (row-entries b))))))

(define (row=? a b)
  (and (= (row-constant a) (row-constant b)) (= (row-denominator a) (row-denominator b))
       (equal? (row-entries a) (row-entries b))))

(define (row-hash row)
  (define (mix hash n) (modulo (+ (* hash 1021) (modulo n 32749)) 32749))
  (let next ((hash (mix (mix 0 (row-denominator row)) (row-constant row)))
             (entries (row-entries row)))
    (if (null? entries)
        hash
        (next (mix (+ hash (caar entries)) (cdar entries)) (cdr entries)))))
