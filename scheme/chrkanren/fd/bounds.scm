;;; Bounds reasoning on a sum: each term is limited by what the other terms leave room for.
;;;
;;; A propagator holds a sum as a vector of its variables and a form, which has the rest.  The
;;; engine passes a record around as an atom, and never looks into it.
(define-module (chrkanren fd bounds)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd sums)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:export (sum->form sum->vector form-relation form->sum narrow-sum sum-verdict))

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

;; Most coefficients are 1 or -1, and Guile multiplies out of line.
(define-inlinable (scale a n)
  (cond ((eq? a 1) n) ((eq? a -1) (- n)) (else (* a n))))

(define-inlinable (excess step width room)
  "Return how many of WIDTH steps do not fit in ROOM."
  (cond ((<= (scale step width) room) 0)
        ((eq? step 1) (- width room))
        (else (- width (quotient room step)))))

(define-inlinable (measure form xs)
  "Return the least and the greatest value of the sum with FORM and XS, the widest range of one
term, the number of unknown terms, and the common divisor of their coefficients."
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length xs) 1)) (known (form-constant form))
               (least 0) (greatest 0) (widest 0) (open 0) (divisor 0))
      (if (< i 0)
          (values (+ known least) (+ known greatest) widest open divisor)
          (let ((a (vector-ref as i)) (x (vector-ref xs i)))
            (cond ((eq? x 0) (next (- i 1) known least greatest widest open divisor))
                  ((fixed? x)
                   (next (- i 1) (+ known (scale a x)) least greatest widest open divisor))
                  (else
                   (let*-values (((from to) (domain-bounds (attribute-ref domain x)))
                                 ((from to) (values (scale a from) (scale a to)))
                                 ((low high) (if (< a 0) (values to from) (values from to))))
                     (next (- i 1) known (+ least low) (+ greatest high)
                           (larger widest (- high low)) (+ open 1)
                           (if (or (eq? divisor 1) (eq? a 1) (eq? a -1))
                               1
                               (gcd divisor a)))))))))))

(define-inlinable (narrow-terms form xs equation? rise fall ending)
  "Return the narrowings, before ENDING, by which no term exceeds its least value by more than RISE,
or in an equation falls short of its greatest by more than FALL."
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length xs) 1)) (rise rise) (fall fall) (outcome ending))
      (cond ((< i 0) outcome)
            ((fixed? (vector-ref xs i)) (next (- i 1) rise fall outcome))
            (else
             (let*-values (((a) (vector-ref as i))
                           ((low high) (domain-bounds (attribute-ref domain (vector-ref xs i))))
                           ((step width) (values (if (< a 0) (- a) a) (- high low)))
                           ((top) (excess step width rise))
                           ((bottom) (if equation? (excess step width fall) 0)))
               (cond ((and (eq? top 0) (eq? bottom 0)) (next (- i 1) rise fall outcome))
                     ((> (+ top bottom) width) fail)
                     (else
                      (let ((low (+ low (if (< a 0) top bottom)))
                            (high (- high (if (< a 0) bottom top))))
                        (next (- i 1) (- rise (scale step bottom)) (- fall (scale step top))
                              (acons (vector-ref xs i) (if (= low high) low (interval low high))
                                     outcome)))))))))))

(define (narrow-unbounded sum ds)
  "Return the narrowings that make SUM at most 0, when some of its domains DS are infinite."
  (let* ((mins (map (lambda (term d) (term-min (car term) d)) (sum-terms sum) ds))
         (unbounded (count inexact? mins))
         (least (fold + (sum-constant sum) (filter exact? mins))))
    (filter-map (lambda (term own)
                  (match-let (((a . x) term))
                    (and (= unbounded (if (exact? own) 0 1))
                         (let ((limit (- (if (exact? own) own 0) least)))
                           (cons x (if (positive? a)
                                       (interval -inf.0 (floor-quotient limit a))
                                       (interval (ceiling-quotient limit a) +inf.0)))))))
                (sum-terms sum) mins)))

(define (open-coefficients form xs)
  (let ((as (form-coefficients form)))
    (let next ((i (- (vector-length xs) 1)) (total 0))
      (cond ((< i 0) total)
            ((fixed? (vector-ref xs i)) (next (- i 1) total))
            (else (next (- i 1) (+ total (vector-ref as i))))))))

(define (narrow-sum form xs restate)
  "Return the outcome for an equation or inequality.  If the sum has become much shorter, or one
that a simpler constraint does better, that is the goal (RESTATE FORM XS)."
  (let*-values (((equation?) (eq? (%form-relation form) '=))
                ((least greatest widest open divisor) (measure form xs)))
    (cond ((or (> least 0) (and equation? (< greatest 0))) fail)
          ((or (eq? open 0) (and (not equation?) (<= greatest 0))) succeed)
          ((and (> open 1)
                (or (< 8 (* 4 open) (- (vector-length xs) 24))
                    (and equation?
                         (or (> divisor 1)
                             (and (eq? open 2) (eq? (open-coefficients form xs) 0))))))
           (restate form xs))
          ((not (exact-integer? widest))
           (let ((sum (form->sum form xs)) (ds (vector->list (domains-of xs))))
             (append (narrow-unbounded sum ds)
                     (if equation? (narrow-unbounded (sum-scale -1 sum) ds) '()))))
          ((and (<= widest (- least)) (or (not equation?) (<= widest greatest))) '())
          (else (narrow-terms form xs equation? (- least) greatest
                              (if (eq? open 1) succeed '()))))))

(define (sum-verdict form xs)
  "Return 1 if the sum with FORM and XS must be in its relation to 0, 0 if it cannot, or else #f."
  (let-values (((least greatest widest open divisor) (measure form xs)))
    (if (eq? (%form-relation form) '<=)
        (cond ((<= greatest 0) 1) ((> least 0) 0) (else #f))
        (let ((equal (cond ((or (> least 0) (< greatest 0)) 0) ((eq? open 0) 1) (else #f))))
          (and equal (if (eq? (%form-relation form) '=) equal (- 1 equal)))))))
