;;; Bounds reasoning on a sum: each term is limited by what the other terms leave room for.
;;;
;;; A propagator holds a sum as a vector of its variables and a form, which has the rest.  The
;;; engine passes a record around as an atom, and never looks into it.
(define-module (chrkanren fd bounds)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd sums)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:export (sum->form sum->vector form-relation form->sum filter-sum restate-sum sum-verdict))

(define-constraint (restate-sum form xs) #f
  #:documentation "The claim with FORM holds of the vector XS, and has no propagator.")

(define-record-type <form>
  (make-form relation constant coefficients)
  form?
  (relation %form-relation)
  (constant form-constant)
  (coefficients form-coefficients))

(define (sum->form relation sum)
  "Return the form of the claim that SUM is in RELATION to 0."
  (make-form relation (sum-constant sum) (list->vector (map car (sum-terms sum)))))

(define (sum->vector sum)
  "Return the vector of the variables of SUM."
  (list->vector (sum-variables sum)))

(define (form-relation form)
  "Return the relation of FORM."
  (%form-relation form))

(define (form->sum form xs)
  "Return the sum that has FORM and the vector of variables XS."
  (cons (form-constant form) (map cons (vector->list (form-coefficients form)) (vector->list xs))))

(define-inlinable (scale a n)
  (if (eq? a 1) n (multiply a n)))

(define-inlinable (excess step width room)
  "Return how many of WIDTH steps do not fit in ROOM."
  (cond ((<= (scale step width) room) 0)
        ((eq? step 1) (- width room))
        (else (- width (quotient room step)))))

(define-inlinable (measure form ds)
  "Return the least and the greatest value of the sum with FORM and the domains DS, the widest range
of one term, and the number of unknown terms."
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length ds) 1)) (known (form-constant form))
               (least 0) (greatest 0) (widest 0) (open 0))
      (if (< i 0)
          (values (+ known least) (+ known greatest) widest open)
          (let ((d (vector-ref ds i)))
            (cond ((eq? d 0) (next (- i 1) known least greatest widest open))
                  ((fixed? d)
                   (next (- i 1) (+ known (scale (vector-ref as i) d)) least greatest widest open))
                  (else
                   (let*-values (((a) (vector-ref as i))
                                 ((from to) (domain-bounds d))
                                 ((from to) (values (scale a from) (scale a to)))
                                 ((low high) (if (< a 0) (values to from) (values from to))))
                     (next (- i 1) known (+ least low) (+ greatest high)
                           (larger widest (- high low)) (+ open 1))))))))))

(define-inlinable (narrow-terms form ds equation? rise fall last?)
  "Return the outcome by which no term exceeds its least value by more than RISE, or in an equation
falls short of its greatest by more than FALL.  One pass is enough unless a bound is rounded."
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length ds) 1)) (rise rise) (fall fall) (rounded? #f) (found '()))
      (cond ((< i 0)
             (append-reverse! found (cond (last? succeed) (rounded? '()) (else at-fixpoint))))
            ((fixed? (vector-ref ds i)) (next (- i 1) rise fall rounded? found))
            (else
             (let*-values (((a) (vector-ref as i))
                           ((low high) (domain-bounds (vector-ref ds i)))
                           ((step width) (values (if (< a 0) (- a) a) (- high low)))
                           ((top) (excess step width rise))
                           ((bottom) (if equation? (excess step width fall) 0)))
               (cond ((and (eq? top 0) (eq? bottom 0)) (next (- i 1) rise fall rounded? found))
                     ((> (+ top bottom) width) fail)
                     (else
                      (let ((low (+ low (if (< a 0) top bottom)))
                            (high (- high (if (< a 0) bottom top))))
                        (next (- i 1) (- rise (scale step bottom)) (- fall (scale step top))
                              (or rounded? (not (eq? step 1)))
                              (acons i (if (= low high) low (interval low high)) found)))))))))))

(define (narrow-unbounded c as ds)
  "Return the outcome that makes C + AS * DS at most 0, when some of the list DS are infinite."
  (let* ((mins (map term-min as ds))
         (unbounded (count inexact? mins))
         (least (fold + c (filter exact? mins))))
    (filter-map (lambda (i a own)
                  (and (= unbounded (if (exact? own) 0 1))
                       (let ((limit (- (if (exact? own) own 0) least)))
                         (cons i (if (positive? a)
                                     (interval -inf.0 (floor-quotient limit a))
                                     (interval (ceiling-quotient limit a) +inf.0))))))
                (iota (length as)) as mins)))

(define (reducible? form ds open)
  "Return true if the OPEN unknown terms of an equation have a common divisor, or are x - y."
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length ds) 1)) (divisor 0) (total 0))
      (cond ((< i 0) (or (> divisor 1) (and (eq? open 2) (eq? total 0))))
            ((fixed? (vector-ref ds i)) (next (- i 1) divisor total))
            (else
             (let* ((a (vector-ref as i))
                    (divisor (if (or (eq? a 1) (eq? a -1) (eq? divisor 1)) 1 (gcd divisor a))))
               (and (or (eq? open 2) (> divisor 1)) (next (- i 1) divisor (+ total a)))))))))

(define (filter-sum form ds)
  "The filter of an equation or inequality.  It gives way to `restate-sum' if the sum has become
much shorter, or one that a simpler constraint does better."
  (let*-values (((equation?) (eq? (%form-relation form) '=))
                ((least greatest widest open) (measure form ds)))
    (cond ((or (> least 0) (and equation? (< greatest 0))) fail)
          ((or (eq? open 0) (and (not equation?) (<= greatest 0))) succeed)
          ((and (> open 1)
                (or (< 8 (* 4 open) (- (vector-length ds) 24))
                    (and equation? (reducible? form ds open))))
           restate-sum)
          ((not (exact-integer? widest))
           (let ((c (form-constant form))
                 (as (vector->list (form-coefficients form)))
                 (ds (vector->list ds)))
             (append (narrow-unbounded c as ds)
                     (if equation? (narrow-unbounded (- c) (map - as) ds) '()))))
          ((and (<= widest (- least)) (or (not equation?) (<= widest greatest))) '())
          (else (narrow-terms form ds equation? (- least) greatest (eq? open 1))))))

(define (sum-verdict form xs)
  "Return 1 if the sum with FORM and XS must be in its relation to 0, 0 if it cannot, or else #f."
  (let-values (((least greatest widest open) (measure form (domains-of xs))))
    (if (eq? (%form-relation form) '<=)
        (cond ((<= greatest 0) 1) ((> least 0) 0) (else #f))
        (let ((equal (cond ((or (> least 0) (< greatest 0)) 0) ((eq? open 0) 1) (else #f))))
          (and equal (if (eq? (%form-relation form) '=) equal (- 1 equal)))))))
