;;; From a formula in Scheme's notation to the few forms that the solver knows.
;;;
;;;   claim = (all claim ...) | (in variable domain) | (= . sum) | (=/= . sum) | (<= . sum)
;;;   term  = variable | claim | (* sum sum) | (abs sum) | (min sum ...) | (max sum ...)
;;;         | (quotient sum sum) | (remainder sum sum) | (modulo sum sum) | (number other-term)
;;;
;;; Here a sum may hold any of these terms in place of a variable.  No divisor can be 0.
(define-module (chrkanren fd parsing)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd sums)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (formula->claim at-least-of))

(define comparisons '(= =/= < <= > >=))
(define connectives '(and or not))
(define functions '(+ - * quotient remainder modulo abs min max))

(define (complain message . irritants)
  (scm-error 'misc-error 'holdsfd message irritants #f))

(define (refuse form expected)
  (match form
    (((? symbol? operator) . operands)
     (cond ((not (memq operator `(,@comparisons ,@connectives ,@functions)))
            (complain "unknown operator ~S in ~S" operator form))
           ((and (memq operator functions) (string=? expected "a formula"))
            (complain "expected a formula, got the expression ~S" form))
           (else (complain "wrong number of operands for ~S in ~S" operator form))))
    ((operator . _) (complain "unknown operator ~S in ~S" operator form))
    ((? symbol?) (complain "expected ~A, got the symbol ~S; is a comma missing?" expected form))
    (_ (complain "expected ~A, got ~S" expected form))))

;;; Claims

(define true '(<= 0))
(define false '(<= 1))

(define (at-least-of n claims)
  "Return the claim that N or more of CLAIMS hold."
  `(<= ,n ,@(map (lambda (claim) (cons -1 claim)) claims)))

(define (about-one-variable claims)
  (match claims
    ((('in xs ds) ..1) (and (every (lambda (x) (eq? x (car xs))) xs) (cons (car xs) ds)))
    (_ #f)))

(define (combine all? claims)
  "Return the conjunction of CLAIMS, or else their disjunction."
  (match (about-one-variable claims)
    ((x . ds) `(in ,x ,(if all? (reduce domain-intersection #f ds) (domain-union-all ds))))
    (#f (cond ((= (length claims) 1) (car claims))
              (all? `(all ,@claims))
              (else (at-least-of 1 claims))))))

(define (sum->claim relation sum)
  (match (simplify relation sum)
    ((c (a . (? var? x))) `(in ,x ,(solutions relation c a)))
    (sum (cons relation sum))))

(define (compare operator a b holds?)
  (let ((claim (normalise operator (sum-add a (sum-scale -1 b)))))
    (apply sum->claim (if holds? claim (apply negation claim)))))

(define (compare-all operator sums holds?)
  "Return the claims of a chain: between neighbours, or for =/= between all pairs."
  (if (eq? operator '=/=)
      (pair-fold-right (lambda (tail claims)
                         (append (map (lambda (b) (compare '=/= (car tail) b holds?)) (cdr tail))
                                 claims))
                       '() sums)
      (map (lambda (a b) (compare operator a b holds?)) sums (cdr sums))))

(define (parse-formula formula holds?)
  "Return the claim that FORMULA holds, or else that it does not."
  (match formula
    ((? boolean?) (if (eq? formula holds?) true false))
    (('not p) (parse-formula p (not holds?)))
    (((and operator (or 'and 'or)) ps ...)
     (combine (eq? holds? (eq? operator 'and))
              (map (lambda (p) (parse-formula p holds?)) ps)))
    (((? (lambda (head) (memq head comparisons)) operator) operands ..1)
     ;; A comparison in which something is divided by 0 is false.
     (let* ((divisors '())
            (note! (lambda (divisor) (set! divisors (cons divisor divisors))))
            (sums (map (lambda (operand) (parse-expression operand note!)) operands)))
       (combine holds? (append (map (lambda (d) (compare '=/= d '(0) holds?)) divisors)
                               (compare-all operator sums holds?)))))
    (_ (refuse formula "a formula"))))

;;; Expressions

(define (term->sum term)
  `(0 (1 . ,term)))

(define (multiply a b)
  (match (list a b)
    ((or ((c) sum) (sum (c))) (sum-scale c sum))
    (_ (term->sum `(* ,a ,b)))))

(define (parse-expression expression note-divisor!)
  (define (divisor operand)
    (match (parse operand)
      ((and sum ((? (negate zero?)))) sum)
      (sum (note-divisor! sum)
           (sum-add sum (term->sum (sum->claim '= sum))))))
  (define (parse expression)
    (match expression
      ((? exact-integer?) (list expression))
      ((? var?) (term->sum expression))
      (('+ operands ...) (fold-right sum-add '(0) (map parse operands)))
      (('- a) (sum-scale -1 (parse a)))
      (('- a operands ..1) (sum-add (parse a) (sum-scale -1 (parse `(+ ,@operands)))))
      (('* operands ...) (fold (lambda (b a) (multiply a (parse b))) '(1) operands))
      (('abs a) (term->sum `(abs ,(parse a))))
      (((and which (or 'min 'max)) operands ..1) (term->sum (cons which (map parse operands))))
      (((and which (or 'quotient 'remainder 'modulo)) a b)
       (term->sum (list which (parse a) (divisor b))))
      (((? (lambda (head) (or (memq head comparisons) (memq head connectives)))) . _)
       (term->sum (parse-formula expression #t)))
      ((or (? pair?) (? symbol?)) (refuse expression "an expression"))
      (_ (term->sum `(number ,expression)))))
  (parse expression))

(define (formula->claim formula)
  "Return the claim that FORMULA makes."
  (parse-formula formula #t))
