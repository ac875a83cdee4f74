;;; Small instances of a case, smallest first.
(define-module (chrkanren debug check instances)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (term-parts))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (small-values any-instance))

(define (plain-datum? value)
  (or (number? value) (symbol? value) (string? value) (char? value) (keyword? value)))

(define (constants-in expression)
  (define (atoms term depth)
    (cond ((plain-datum? term) (list term))
          ((and (positive? depth) (term-parts term))
           => (lambda (parts) (append-map (lambda (part) (atoms part (- depth 1))) parts)))
          (else '())))
  (match expression
    (('quote value) (atoms value 4))
    ;; Only its text is known, and a symbol there is more likely a name than a constant.
    (('closure text . _) (remove symbol? (atoms text 16)))
    (_ (append-map constants-in (subexpressions expression)))))

(define (small-values readings)
  "The values to try for the variables of READINGS: their own constants, and some of each kind."
  (let* ((constants (append-map (lambda (reading)
                                  (append-map constants-in
                                              (append (append-map guard-expressions
                                                                  (reading-guards reading))
                                                      (list (reading-body reading)))))
                                readings))
         (numbers (filter real? constants)))
    (delete-duplicates
     `(0 1 2 ,@constants ,@(map 1+ numbers) ,@(map 1- numbers) 3 -1 a b () (0) "a" #t #f
       ,(list (new-unknown 'z)) #(0) #\a 4 5 6 -2 1/2 0.0 1.0 ,@(map exact->inexact numbers)
       ,@(iota 94 7) +nan.0))))

(define most-assignments 4000)

(define (any-instance case unknowns values visit)
  "The first true value of (VISIT instance), where an instance of CASE gives UNKNOWNS some of
VALUES.  One that may stay a variable does so first.  The sum of their positions grows by turns."
  (define budget most-assignments)
  (define (choices unknown)
    (append (if (memq 'variable (kinds-of unknown case)) (list unknown) '())
            (filter (lambda (value) (assume-equal case unknown value)) values)))
  (define (assign case table total)
    (match table
      (() (and (zero? total) (visit case)))
      (((unknown . choices) . rest)
       (let next ((choices choices) (left total))
         (and (pair? choices) (>= left 0) (positive? budget)
              (or (and (or (pair? rest) (zero? left))
                       (begin (set! budget (- budget 1))
                              (and=> (assume-equal case unknown (car choices))
                                     (lambda (case) (assign case rest left)))))
                  (next (cdr choices) (- left 1))))))))
  (let ((table (map (lambda (unknown) (cons unknown (choices unknown))) unknowns)))
    (any (lambda (total) (assign case table total))
         (iota (+ 1 (apply + (map (lambda (entry) (max 0 (- (length entry) 2))) table)))))))
