;;; The places where a body hands a variable to Scheme code that needs its value.
(define-module (chrkanren debug check uses)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check reading)
  #:use-module ((chrkanren engine) #:select (var?))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (value-uses))

;; Those of Guile's procedures that are often met, and have no use for a logic variable.
(define needing-values
  (list length reverse list-ref list-tail cadr cddr caddr caar cdar memq memv member assq assv assoc
        vector->list list->vector string-length string-append string-ref string=? string<? substring
        symbol->string string->symbol string->number number->string string->list char->integer
        exact->inexact floor round iota eq? eqv? equal? not null?))

(define (needs-value? procedure)
  (or (computes? procedure) (memq procedure needing-values)))

(define (core-value name)
  (and (symbol? name) (and=> (module-variable the-root-module name) variable-ref)))

(define (names-used-in text)
  "The names whose values TEXT needs, outside any form that could bind or test them."
  (define (tested test) (if (symbol? test) (list test) (names-used-in test)))
  (match text
    (((or 'if 'when 'unless 'case 'match 'and 'or) test . _) (tested test))
    (('cond (test . _) . _) (tested test))
    (((or 'let 'let*) ((_ value) . _) . _) (names-used-in value))
    (((= core-value (? procedure? procedure)) . (? list? operands))
     (append (if (needs-value? procedure) (filter symbol? operands) '())
             (append-map names-used-in operands)))
    (_ '())))

(define (value-uses reading locals)
  "(slot text) for each use of a variable as a Scheme value in the body of READING.  LOCALS are the
slots that no head binds."
  (define (name-of slot) (slot-name reading slot))
  ;; SCOPE maps each slot that may hold a variable to the slot that it came from.
  (define (uses-of operands text scope)
    (filter-map (lambda (operand) (and=> (assv-ref scope operand) (cut list <> text))) operands))
  (define (local? slot) (or (memv slot locals) (>= slot (reading-arity reading))))
  ;; To ask what kind of term a matched value is, is to allow that it may be a variable.
  (define (after test scope)
    (define (examined expression)
      (match expression
        (('call _ ('quote (? needs-value?)) . operands) (append-map examined operands))
        (((or 'call 'closure) . _) (slots-in (list expression)))
        (_ (append-map examined (subexpressions expression)))))
    (let ((origins (filter-map (cut assv-ref scope <>) (examined test))))
      (remove (lambda (entry) (memv (cdr entry) origins)) scope)))
  (define (in-test test keyword scope)
    (if (integer? test)
        (uses-of (list test) `(,keyword ,(name-of test) ...) scope)
        (visit test scope)))
  (define (visit expression scope)
    (define (in-parts scope) (append-map (cut visit <> scope) (subexpressions expression)))
    (match expression
      (((and keyword (or 'if 'or)) test . branches)
       (append (in-test test keyword scope)
               (append-map (cut visit <> (after test scope)) branches)))
      (('let slot value body)
       (append (visit value scope)
               (visit body (match (assv-ref scope value)
                             (#f scope)
                             (origin (acons slot origin scope))))))
      (('fresh slots _) (in-parts (append (map cons slots slots) scope)))
      (('call text ('quote procedure) . operands)
       (append (cond ((needs-value? procedure) (uses-of operands text scope))
                     ((and (type-test? procedure) (not (eq? procedure var?)))
                      (filter (compose local? car) (uses-of operands text scope)))
                     (else '()))
               (in-parts scope)))
      (('closure text _ . slots)
       (let ((names (names-used-in text)))
         (uses-of (filter (lambda (slot) (memq (name-of slot) names)) slots) text scope)))
      (_ (in-parts scope))))
  (visit (reading-body reading)
         (map (lambda (slot) (cons slot slot)) (iota (reading-arity reading)))))
