;;; Arguments that are not numbers, but that a rule on == may make equal to one.
(define-module (chrkanren fd conversion)
  #:use-module (chrkanren)
  #:use-module (srfi srfi-1)
  #:export (number-for with-numbers convert-arguments))

(define-constraint (number-for term n) #f
  #:documentation "The variable N stands for TERM in every constraint on integers.")

(define-rules
  (forall fd-same-number (term m n) (number-for term m) (forget (number-for term n)) => (== n m))
  (forall fd-new-number (term n) (number-for term n) => (numbero n) (== n term)))

(define (numeric? term)
  (or (var? term) (number? term)))

(define (with-numbers terms proceed)
  "Return the goal (PROCEED TERMS), with a variable in place of each term that is not a number."
  (if (every numeric? terms)
      (proceed terms)
      (let convert ((terms terms) (done '()))
        (cond ((null? terms) (proceed (reverse done)))
              ((numeric? (car terms)) (convert (cdr terms) (cons (car terms) done)))
              (else (fresh (n) (number-for (car terms) n) (convert (cdr terms) (cons n done))))))))

(define-syntax-rule (convert-arguments (constraint x ...) ...)
  "Define rules by which each CONSTRAINT is posted again, `with-numbers', if it needs to be."
  (define-rules
    (forall fd-convert (x ...) (forget (constraint x ...))
      (scheme (lambda (x ...) (not (and (or (var? x) (number? x)) ...))) x ...)
      => (with-numbers (list x ...) (lambda (numbers) (apply constraint numbers))))
    ...))
