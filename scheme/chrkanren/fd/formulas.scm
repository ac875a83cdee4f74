;;; Formulas: each nested term gets a variable of its own, which one constraint defines.
(define-module (chrkanren fd formulas)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd conversion)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd functions)
  #:use-module (chrkanren fd linear)
  #:use-module (chrkanren fd parsing)
  #:use-module (chrkanren fd products)
  #:use-module (chrkanren fd reified)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:export (holdsfd))

(define-constraint (holdsfd formula)
  #:documentation "FORMULA holds.  It is a term in Scheme's notation, made of integers, variables,
+ - * quotient remainder modulo abs min max, = =/= < <= > >=, and, or and not.")

(define-constraint (truth claim bit) #f)     ; BIT says whether CLAIM holds.
(define-constraint (value term x) #f)        ; X is the value of TERM.
(define-constraint (totals sums xs) #f)      ; XS are the values of SUMS.
(define-constraint (flattened terms flat) #f) ; FLAT is TERMS, with variables alone.
(define-constraint (named-value name x) #f)  ; X is the value of the part with that NAME.
(define-constraint (forget-names) #f)

(define bits (interval 0 1))

(define-rules
  (forall fd-holds (formula) (forget (holdsfd formula))
    => (let ((claim (formula->claim formula)))
         (conj (integrals (term-variables formula) 'holdsfd) (truth claim 1) (forget-names))))
  (forall fd-forget-name (name x) (forget-names) (forget (named-value name x)))
  (forall fd-names-forgotten () (forget (forget-names)))

  (forall fd-all-hold () (forget (truth '(all) 1)))
  (forall fd-next-holds (part parts) (forget (truth `(all ,part . ,parts) 1))
    => (value part 1) (truth `(all . ,parts) 1))
  (forall fd-truth-of-all (parts bit) (forget (truth `(all . ,parts) bit))
    => (truth (at-least-of (length parts) parts) bit))
  (forall fd-truth-of-in (x d bit) (forget (truth `(in ,x ,d) bit)) => (membership x d bit))
  (forall fd-truth-of-sum (relation c terms flat bit) (forget (truth `(,relation ,c . ,terms) bit))
    => (flattened terms flat) (comparison relation (cons c flat) bit))

  (forall fd-flat-end (flat) (forget (flattened '() flat)) => (== flat '()))
  (forall fd-flat-nested (a term terms flat x rest)
    (forget (flattened `((,a . ,term) . ,terms) flat)) (ground pair? term)
    => (== flat `((,a . ,x) . ,rest)) (value term x) (flattened terms rest))
  (forall fd-flat-next (term terms flat rest) (forget (flattened (cons term terms) flat))
    => (== flat (cons term rest)) (flattened terms rest))

  (forall fd-totals-end (xs) (forget (totals '() xs)) => (== xs '()))
  (forall fd-total-of-one (x sums xs rest) (forget (totals `((0 (1 . ,x)) . ,sums) xs))
    (scheme (lambda (x) (not (pair? x))) x)
    => (== xs (cons x rest)) (totals sums rest))
  (forall fd-total (c terms sums xs x rest) (forget (totals `((,c . ,terms) . ,sums) xs))
    => (== xs (cons x rest))
       (declare x integers 'holdsfd)
       (truth `(= ,c (-1 . ,x) . ,terms) 1)
       (totals sums rest)))

(define-constraint (function name xs z) #f)

(define-rules
  (forall fd-part-again (name box x y) (named-value name y) (forget (value `(part ,name ,box) x))
    => (== x y))
  (forall fd-part (name box x) (forget (value `(part ,name ,box) x))
    => (named-value name x) (value (variable-ref box) x))
  (forall fd-value-of-claim (head rest x) (forget (value (cons head rest) x))
    (ground memq head '(all in = =/= <=))
    => (declare x bits 'holdsfd) (truth (cons head rest) x))
  (forall fd-value-of-other (term x) (forget (value `(number ,term) x))
    => (number-for term x) (declare x integers 'holdsfd))
  (forall fd-value-of-function (name sums xs z) (forget (value (cons name sums) z))
    => (totals sums xs) (declare z integers 'holdsfd) (function name xs z))

  (forall fd-times (x y z) (forget (function '* (list x y) z)) => (product x y z))
  (forall fd-abs (x z) (forget (function 'abs (list x) z)) => (absolute x z))
  (forall fd-min (xs z) (forget (function 'min xs z)) => (extreme 'min xs z))
  (forall fd-max (xs z) (forget (function 'max xs z)) => (extreme 'max xs z))
  (forall fd-quotient (x y q r) (forget (function 'quotient (list x y) q))
    => (declare r integers 'holdsfd) (division 'truncate x y q r))
  (forall fd-remainder (x y q r) (forget (function 'remainder (list x y) r))
    => (declare q integers 'holdsfd) (division 'truncate x y q r))
  (forall fd-modulo (x y q r) (forget (function 'modulo (list x y) r))
    => (declare q integers 'holdsfd) (division 'floor x y q r)))
