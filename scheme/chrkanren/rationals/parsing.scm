;;; From formulas in Scheme's notation to comparisons of two operands, and from those to sums.
;;;
;;; A sum is a list (constant (variable . coefficient) ...), with each variable once.  One that has
;;; cancelled out stays, with the coefficient 0, because it must still be a number.
(define-module (chrkanren rationals parsing)
  #:use-module ((chrkanren) #:select (var?))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (comparison? formula-parts negation linearise check-exact))

(define (complain who message . irritants)
  (scm-error 'misc-error who message irritants #f))

(define (relation? object) (memq object '(= =/= < <= > >=)))

(define (refuse who form expected)
  (cond ((not (list? form)) (complain who "expected ~A, got ~S" expected form))
        ((or (null? form) (relation? (car form)) (memq (car form) '(and not + - * /)))
         (complain who "expected ~A, got ~S" expected form))
        (else (complain who "unknown operator ~S in ~S" (car form) form))))

(define (check-exact who number)
  "Return NUMBER, or raise an error if it is a float."
  (if (exact? number) number (complain who "expected an exact number, got ~S" number)))

;;; Formulas

(define (comparison? formula)
  "Return true if FORMULA compares two operands."
  (match formula
    (((? relation?) _ _) #t)
    (_ #f)))

(define (negation comparison)
  (cons (assq-ref '((= . =/=) (=/= . =) (< . >=) (<= . >) (> . <=) (>= . <)) (car comparison))
        (cdr comparison)))

(define (formula-parts formula)
  "Return a list of simpler formulas that together say what FORMULA does."
  (match formula
    (('and . (? list? parts)) parts)
    (('not (? comparison? comparison)) (list (negation comparison)))
    (('not ('not comparison)) (list comparison))
    (((? relation?)) '())
    (((? relation?) a) `((= ,a ,a)))
    (('=/= . (? list? operands))
     (pair-fold-right (lambda (tail parts)
                        (append (map (lambda (b) `(=/= ,(car tail) ,b)) (cdr tail)) parts))
                      '() operands))
    (((? relation? relation) . (? list? operands))
     (map (lambda (a b) (list relation a b)) operands (cdr operands)))
    (_ (refuse 'holdsq formula "a comparison or a conjunction"))))

;;; Expressions

(define (merge-terms terms)
  (let ((table (and (> (length terms) 16) (make-hash-table))))
    (let next ((terms terms) (merged '()))
      (cond ((null? terms) merged)
            ((if table (hashq-ref table (caar terms)) (assq (caar terms) merged))
             => (lambda (known)
                  (set-cdr! known (+ (cdr known) (cdar terms)))
                  (next (cdr terms) merged)))
            (else (when table (hashq-set! table (caar terms) (car terms)))
                  (next (cdr terms) (cons (car terms) merged)))))))

(define (linearise who a b)
  "Return the sum for the expression A minus the expression B.  Return `undefined' if an operand is
not a number or a divisor is 0, and otherwise `nonlinear' if there is no such sum yet."
  (define obstacle #f)
  (define (nonlinear!) (unless obstacle (set! obstacle 'nonlinear)))
  (define (undefined!) (set! obstacle 'undefined))

  (define (constant-of expression sum)
    "Return the value of EXPRESSION, or else its own sum.  Its variables join SUM."
    (if (number? expression)
        (check-exact who expression)
        (let ((own (list 0)) (before obstacle))
          (set! obstacle #f)
          (add! own 1 expression)
          (let ((terms (merge-terms (cdr own))) (known? (not obstacle)))
            (when (or known? (eq? before 'undefined)) (set! obstacle before))
            (if (and known? (every (lambda (term) (eq? (cdr term) 0)) terms))
                (begin (set-cdr! sum (append terms (cdr sum))) (car own))
                (cons (car own) terms))))))

  (define (add-product! sum factor operands unknown)
    (match operands
      (() (match unknown
            (#f (add! sum factor 1))
            ((? var?) (add! sum factor unknown))
            ((constant . terms)
             (add! sum factor constant)
             (for-each (lambda (term) (add! sum (* factor (cdr term)) (car term))) terms))))
      ((operand . rest)
       (let ((value (if (var? operand) operand (constant-of operand sum))))
         (cond ((number? value) (add-product! sum (* factor value) rest unknown))
               (else (when unknown (nonlinear!))
                     (add-product! sum factor rest value)))))))

  (define (divide sum factor divisors)
    (fold (lambda (divisor factor)
            (let ((value (constant-of divisor sum)))
              (cond ((pair? value) (nonlinear!) factor)
                    ((zero? value) (undefined!) factor)
                    (else (/ factor value)))))
          factor divisors))

  (define (add-all! sum factor operands)
    (for-each (lambda (operand) (add! sum factor operand)) operands))

  (define (add! sum factor expression)
    (cond ((pair? expression)
           (match (and (list? expression) expression)
             (('+ . operands) (add-all! sum factor operands))
             (('* . operands) (add-product! sum factor operands #f))
             (('- a) (add! sum (- factor) a))
             (('- a . operands) (add! sum factor a) (add-all! sum (- factor) operands))
             (('/ a) (add! sum (divide sum factor (list a)) 1))
             (('/ a . divisors) (add! sum (divide sum factor divisors) a))
             (((? symbol?) . _) (refuse who expression "an expression"))
             (_ (undefined!))))
          ((number? expression)
           (set-car! sum (+ (car sum) (* factor (check-exact who expression)))))
          ((var? expression) (set-cdr! sum (acons expression factor (cdr sum))))
          (else (undefined!))))

  (let ((sum (list 0)))
    (add! sum 1 a)
    (add! sum -1 b)
    (or obstacle (cons (car sum) (merge-terms (cdr sum))))))
