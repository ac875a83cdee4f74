;;; From a formula in Scheme's notation to the few forms that the solver knows.
;;;
;;;   claim = (all part ...) | (in variable domain) | (= . sum) | (=/= . sum) | (<= . sum)
;;;   term  = claim | (* sum sum) | (abs sum) | (min sum ...) | (max sum ...)
;;;         | (quotient sum sum) | (remainder sum sum) | (modulo sum sum) | (number other-term)
;;;   part  = (part name box), where the box holds a term
;;;
;;; Here a sum may hold a part in place of a variable.  No divisor can be 0.
;;;
;;; A formula may share its subterms, and be far smaller than it would be written out.  Each is
;;; parsed once, and a part has one name wherever it occurs.  The box keeps the engine from
;;; searching a part's term at each level above it.
(define-module (chrkanren fd parsing)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd sums)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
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

;;; Shared subterms

;; Each is a table from the pairs of one formula to what they were parsed as.
(define-record-type <memo>
  (make-memo affirmed denied expressions)
  memo?
  (affirmed memo-affirmed)
  (denied memo-denied)
  (expressions memo-expressions))

(define (once table form parse revisit)
  "Return (PARSE) the first time that FORM is met, and after that REVISIT of the last result."
  (define (keep! result) (hashq-set! table form result) result)
  (match (hashq-ref table form)
    (#f (keep! 'in-progress) (keep! (parse)))
    ('in-progress (complain "the formula contains itself"))
    (result (keep! (revisit result)))))

(define (term->part term)
  (match term
    (('part . _) term)
    (_ (list 'part (make-symbol "part") (make-variable term)))))

(define (part->term part)
  (variable-ref (third part)))

;;; Claims

(define true '(<= 0))
(define false '(<= 1))

(define (at-least-of n parts)
  "Return the claim that N or more of the claims in PARTS hold."
  `(<= ,n ,@(map (lambda (part) (cons -1 part)) parts)))

(define (about-one-variable claims)
  (match claims
    ((('in xs ds) ..1) (and (every (lambda (x) (eq? x (car xs))) xs) (cons (car xs) ds)))
    (_ #f)))

(define (combine all? parts)
  "Return the part for the conjunction of PARTS, or else for their disjunction."
  (term->part
   (match (about-one-variable (map part->term parts))
     ((x . ds) `(in ,x ,(if all? (reduce domain-intersection #f ds) (domain-union-all ds))))
     (#f (cond ((= (length parts) 1) (car parts))
               (all? `(all ,@parts))
               (else (at-least-of 1 parts)))))))

(define (sum->claim relation sum)
  (match (simplify relation sum)
    ((c (a . (? var? x))) `(in ,x ,(solutions relation c a)))
    (sum (cons relation sum))))

(define (compare operator a b holds?)
  (let ((claim (normalise operator (sum-add a (sum-scale -1 b)))))
    (term->part (apply sum->claim (if holds? claim (apply negation claim))))))

(define (compare-all operator sums holds?)
  "Return the parts of a chain: between neighbours, or for =/= between all pairs."
  (if (eq? operator '=/=)
      (pair-fold-right (lambda (tail parts)
                         (append (map (lambda (b) (compare '=/= (car tail) b holds?)) (cdr tail))
                                 parts))
                       '() sums)
      (map (lambda (a b) (compare operator a b holds?)) sums (cdr sums))))

(define (parse-formula formula holds? memo)
  "Return the part that claims that FORMULA holds, or else that it does not."
  (define (parse)
    (match formula
      ((? boolean?) (term->part (if (eq? formula holds?) true false)))
      (('not p) (parse-formula p (not holds?) memo))
      (((and operator (or 'and 'or)) ps ...)
       (combine (eq? holds? (eq? operator 'and))
                (map (lambda (p) (parse-formula p holds? memo)) ps)))
      (((? (lambda (head) (memq head comparisons)) operator) operands ..1)
       ;; A comparison in which something is divided by 0 is false.
       (let* ((divisors '())
              (note! (lambda (divisor) (set! divisors (cons divisor divisors))))
              (sums (map (lambda (operand) (parse-expression operand note! memo)) operands)))
         (combine holds? (append (map (lambda (d) (compare '=/= d '(0) holds?)) divisors)
                                 (compare-all operator sums holds?)))))
      (_ (refuse formula "a formula"))))
  (if (pair? formula)
      (once (if holds? (memo-affirmed memo) (memo-denied memo)) formula parse identity)
      (parse)))

;;; Expressions

(define (term->sum term)
  `(0 (1 . ,(term->part term))))

(define (multiply a b)
  (match (list a b)
    ((or ((c) sum) (sum (c))) (sum-scale c sum))
    (_ (term->sum `(* ,a ,b)))))

(define (without-repeats items)
  (let ((seen (make-hash-table)))
    (filter (lambda (item) (and (not (hashq-ref seen item)) (hashq-set! seen item #t))) items)))

(define (parse-expression expression note-divisor! memo)
  "Return the sum for EXPRESSION, and call NOTE-DIVISOR! on each sum that it divides by."
  (define divisors '())
  (define (divisor operand)
    (match (parse operand)
      ((and sum ((? (negate zero?)))) sum)
      (sum (set! divisors (cons sum divisors))
           (sum-add sum (term->sum (sum->claim '= sum))))))
  (define (parse-compound expression)
    (match expression
      (('+ operands ...) (fold-right sum-add '(0) (map parse operands)))
      (('- a) (sum-scale -1 (parse a)))
      (('- a operands ..1) (sum-add (parse a) (sum-scale -1 (parse-compound `(+ ,@operands)))))
      (('* operands ...) (fold (lambda (b a) (multiply a (parse b))) '(1) operands))
      (('abs a) (term->sum `(abs ,(parse a))))
      (((and which (or 'min 'max)) operands ..1) (term->sum (cons which (map parse operands))))
      (((and which (or 'quotient 'remainder 'modulo)) a b)
       (term->sum (list which (parse a) (divisor b))))
      (((? (lambda (head) (or (memq head comparisons) (memq head connectives)))) . _)
       (term->sum (parse-formula expression #t memo)))
      (_ (refuse expression "an expression"))))
  ;; The memo has the sum, and the list of divisors as it was after and before the expression.
  (define (parse-shared expression)
    (car (once (memo-expressions memo) expression
               (lambda ()
                 (let* ((before divisors) (sum (parse-compound expression)))
                   (list sum divisors before)))
               (match-lambda
                 ((sum after before)
                  (let ((own (without-repeats (drop-right after (length before)))))
                    (set! divisors (append own divisors))
                    (list (merge-like-terms sum) own '())))))))
  (define (parse expression)
    (match expression
      ((? exact-integer?) (list expression))
      ((? boolean?) (list (if expression 1 0)))
      ((? var?) `(0 (1 . ,expression)))
      ((? pair?) (parse-shared expression))
      ((and (? number?) (? exact?))
       (complain "expected an exact integer, got ~S; for fractions, see (chrkanren rationals)"
                 expression))
      ((? number?) (refuse expression "an exact integer"))
      ((? symbol?) (refuse expression "an expression"))
      (_ (term->sum `(number ,expression)))))
  (let ((sum (parse expression)))
    (unless (null? divisors) (for-each note-divisor! (without-repeats (reverse divisors))))
    sum))

(define (formula->claim formula)
  "Return the claim that FORMULA makes."
  (part->term
   (parse-formula formula #t (make-memo (make-hash-table) (make-hash-table) (make-hash-table)))))
