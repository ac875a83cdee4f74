;;; Constraints that look values up: an element of a list, and a row of a table.
(define-module (chrkanren fd tables)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (element tuples))

(define-constraint (element index items x) #f
  #:documentation "X is the element of the list ITEMS at INDEX, counting from 0.")
(define-constraint (tuples xs rows) #f
  #:documentation "The list XS is one of ROWS, which are lists of integers as long as it is.")

(define-constraint (revise-element index items x) #f)

(define (narrow-element index items x)
  (let* ((ds (domains-of items))
         (dx (attribute-ref domain x))
         (fits (remove (lambda (i) (let ((d (vector-ref ds i))) (eq? (domain-remove d dx) d)))
                       (domain->list (attribute-ref domain index)))))
    `((,index . ,(domain-union-all fits))
      (,x . ,(domain-union-all (map (lambda (i) (vector-ref ds i)) fits)))
      . ,(if (= (length fits) 1) (== x (vector-ref items (car fits))) '()))))

(define-rules
  (forall fd-element (index items x done) (forget (element index items x))
    => (within index (interval 0 (- (length items) 1)))
       (whenever domain (on any-change (cons* index x items)) ordinary done
                 (revise-element index (list->vector items) x)))
  (forall fd-revise-element (index items x) (forget (revise-element index items x))
    => (attribute-narrow-each domain (narrow-element index items x))))

;;; A table has a variable for the number of the row, so the rows that are ruled out stay out.

(define-record-type <table>             ; An atom to the engine, which would otherwise search it.
  (make-table rows)
  table?
  (rows table-rows))

(define (row<? a b)
  (and (pair? a) (or (< (car a) (car b)) (and (= (car a) (car b)) (row<? (cdr a) (cdr b))))))

(define (rows->table rows)
  (let ((sorted (sort rows row<?)))
    (make-table (list->vector (fold (lambda (row kept)
                                      (if (and (pair? kept) (equal? row (car kept)))
                                          kept
                                          (cons row kept)))
                                    '() sorted)))))

(define (row-numbers table)
  (interval 0 (- (vector-length (table-rows table)) 1)))

(define (narrow-tuples xs table number)
  (define (row i) (vector-ref (table-rows table) i))
  (let* ((ds (map (lambda (x) (attribute-ref domain x)) xs))
         (live (filter (lambda (i) (every domain-member? ds (row i)))
                       (domain->list (attribute-ref domain number)))))
    (let next ((xs xs) (rests (map row live))
               (outcome `((,number . ,(domain-union-all live))
                          . ,(if (= (length live) 1) succeed '()))))
      (if (null? xs)
          outcome
          (next (cdr xs) (map cdr rests)
                (if (fixed? (car xs))
                    outcome
                    (acons (car xs) (domain-union-all (map car rests)) outcome)))))))

(define-constraint (revise-tuples xs table number) #f)

(define-rules
  (forall fd-tuples (xs rows number done) (forget (tuples xs rows))
    => (let ((table (rows->table rows)))
         (conj (declare number (row-numbers table) 'tuplesfd)
               (whenever domain (on any-change (cons number xs)) ordinary done
                         (revise-tuples xs table number)))))
  (forall fd-revise-tuples (xs table number) (forget (revise-tuples xs table number))
    => (attribute-narrow-each domain (narrow-tuples xs table number))))
