;;; The kinds of term.  They are as fine as the predicates that the checkers understand, so each
;;; predicate has one answer for a whole kind, which it gives when it is called on a sample.
(define-module (chrkanren debug check kinds)
  #:use-module ((chrkanren engine) #:select (make-placeholder term-parts var?))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (all-kinds bound-kinds atom-kinds number-kinds real-kinds exact-kinds integer-kinds
            kind-of kinds-where overlap? within? without numerically-equal-kinds?))

(define samples
  `((variable . ,(make-placeholder 0)) (pair 0) (vector . #()) (record . #:record)
    (null) (true . #t) (false . #f) (symbol . a) (string . "a") (other . #\a)
    (even . 0) (odd . 1) (ratio . 1/2)
    (inexact-even . 0.0) (inexact-odd . 1.0) (inexact . 0.5) (nan . +nan.0) (complex . +i)))

(define (kinds-where predicate)
  "The kinds of which PREDICATE holds.  It raises no error on them."
  (filter-map (match-lambda ((kind . sample) (and (false-if-exception (predicate sample)) kind)))
              samples))

(define (overlap? these those) (any (lambda (kind) (memq kind those)) these))
(define (within? these those) (every (lambda (kind) (memq kind those)) these))
(define (without these those) (lset-difference eq? these those))

(define all-kinds (map car samples))
(define bound-kinds (without all-kinds '(variable)))
(define atom-kinds (without bound-kinds '(pair vector record)))
(define number-kinds (kinds-where number?))
(define real-kinds (kinds-where real?))
(define exact-kinds '(even odd ratio))
(define integer-kinds '(even odd))

(define (kind-of value)
  (cond ((number? value)
         (cond ((not (= value value)) 'nan)
               ((not (real? value)) 'complex)
               ((not (integer? value)) (if (exact? value) 'ratio 'inexact))
               ((exact? value) (if (even? value) 'even 'odd))
               (else (if (even? value) 'inexact-even 'inexact-odd))))
        ((var? value) 'variable)
        ((pair? value) 'pair)
        ((vector? value) 'vector)
        ((term-parts value) 'record)
        ((null? value) 'null)
        ((boolean? value) (if value 'true 'false))
        ((symbol? value) 'symbol)
        ((string? value) 'string)
        (else 'other)))

(define (numerically-equal-kinds? these those)
  "Whether a number of one of THESE kinds can be `=' to one of THOSE."
  (any (lambda (class) (and (overlap? these class) (overlap? those class)))
       '((even inexact-even complex) (odd inexact-odd complex) (ratio inexact complex))))
