;;; Constraints on integers with finite domains, under cKanren's names.
;;;
;;; This module checks arguments and translates each relation for the solver, whose rules are in
;;; the folder fd/, starting with domains.scm.
(define-module (chrkanren fd)
  #:use-module (chrkanren)
  #:use-module (chrkanren fd binary)
  #:use-module (chrkanren fd conversion)
  #:use-module (chrkanren fd cycles)
  #:use-module (chrkanren fd distinct)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd labelling)
  #:use-module (chrkanren fd linear)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren fd products)
  #:use-module (chrkanren fd sums)
  #:use-module (srfi srfi-1)
  #:export (range infd domfd =fd =/=fd <fd <=fd plusfd timesfd sumfd linearfd distinctfd labelfd))

(define (refuse who expected object)
  (scm-error 'wrong-type-arg who "expected ~A, got ~S" (list expected object) (list object)))

;;; Domains

(define (range low high)
  "Return the domain of the integers from LOW to HIGH, both included.  Its size costs nothing."
  (for-each (lambda (n) (unless (exact-integer? n) (refuse 'range "an exact integer" n)))
            (list low high))
  (interval low high))

(define (->domain who object)
  (define (part item)
    (cond ((domain? item) item)
          ((exact-integer? item) (interval item item))
          (else (refuse who "an exact integer or a range in a domain" item))))
  (cond ((domain? object) object)
        ((list? object) (domain-union-all (map part object)))
        (else (refuse who "a domain (a range or a list of integers)" object))))

(define-constraint (domfd x domain)
  #:documentation "X is in DOMAIN, which is a range or a list of integers and ranges.")
(define-constraint (all-within xs domain))

(define (infd x . more)
  "(infd x ... domain): each X is in DOMAIN, which is a range or a list of integers and ranges."
  (let ((arguments (cons x more)))
    (all-within (drop-right arguments 1) (last arguments))))

(define-rules
  (forall fd-in-domain (x domain) (forget (domfd x domain))
    => (with-numbers (list x) (lambda (xs) (within (car xs) (->domain 'domfd domain)))))
  (forall fd-all-in-domain (xs domain) (forget (all-within xs domain))
    => (let ((d (->domain 'infd domain)))
         (with-numbers xs (lambda (xs) (apply conj (map (lambda (x) (within x d)) xs)))))))

;;; Arithmetic

(define-constraint (=fd x y) #:documentation "The integers X and Y are equal.")
(define-constraint (=/=fd x y) #:documentation "The integers X and Y differ.")
(define-constraint (<fd x y) #:documentation "The integer X is less than the integer Y.")
(define-constraint (<=fd x y) #:documentation "The integer X is at most the integer Y.")
(define-constraint (plusfd x y z) #:documentation "X + Y = Z, for integers.")
(define-constraint (timesfd x y z) #:documentation "X * Y = Z, for integers.")

(convert-arguments (=fd x y) (=/=fd x y) (<fd x y) (<=fd x y) (plusfd x y z) (timesfd x y z))

(define-constraint (integrals xs who))

(define-rules
  (forall fd-integrals-end (who) (forget (integrals '() who)))
  (forall fd-integrals (x xs who) (forget (integrals (cons x xs) who))
    => (integral x who) (integrals xs who))

  (forall fd-equal (x y) (forget (=fd x y)) => (== x y) (integral x '=fd))
  (forall fd-unequal (x y) (forget (=/=fd x y)) => (integrals (list x y) '=/=fd) (differ x 0 y))
  (forall fd-less (x y) (forget (<fd x y)) => (integrals (list x y) '<fd) (below x 1 y))
  (forall fd-less-or-equal (x y) (forget (<=fd x y))
    => (integrals (list x y) '<=fd) (below x 0 y))
  (forall fd-plus (x y z) (forget (plusfd x y z))
    => (integrals (list x y z) 'plusfd) (linear '= `(0 (1 . ,x) (1 . ,y) (-1 . ,z))))
  (forall fd-times (x y z) (forget (timesfd x y z))
    => (integrals (list x y z) 'timesfd) (product x y z)))

;;; Lists of variables

(define-constraint (sumfd xs total)
  #:documentation "The integers in the list XS add up to TOTAL.")
(define-constraint (linearfd coefficients xs relation total)
  #:documentation "The sum of each of COEFFICIENTS times its element of XS is in RELATION to TOTAL.
COEFFICIENTS is a list of known integers, and RELATION is one of the symbols = =/= < <= > >=.")
(define-constraint (distinctfd xs)
  #:documentation "XS is a list of integers that all differ.")
(define-constraint (labelfd term)
  #:documentation "Give each variable in TERM that has a domain its values, smallest domain first.")

(define (compare who coefficients xs relation total)
  (with-numbers (cons total xs)
                (lambda (all) (compare-numbers who coefficients (cdr all) relation (car all)))))

(define (compare-numbers who coefficients xs relation total)
  (let ((difference `(0 ,@(map cons coefficients xs) (-1 . ,total))))
    (conj (integrals (cons total xs) who)
          (case relation
            ((= =/= <=) (linear relation difference))
            ((<) (linear '<= (sum-add '(1) difference)))
            ((>=) (linear '<= (sum-scale -1 difference)))
            ((>) (linear '<= (sum-add '(1) (sum-scale -1 difference))))))))

(define (weighted-sum coefficients xs relation total)
  (unless (and (list? coefficients) (every exact-integer? coefficients))
    (refuse 'linearfd "a list of exact integers as coefficients" coefficients))
  (unless (memq relation '(= =/= < <= > >=))
    (refuse 'linearfd "one of the relations = =/= < <= > >=" relation))
  (with-list xs 'linearfd
             (lambda (xs)
               (unless (= (length xs) (length coefficients))
                 (refuse 'linearfd (format #f "a list of length ~a, one for each coefficient"
                                           (length coefficients))
                         xs))
               (compare 'linearfd coefficients xs relation total))))

(define (distinct-integers xs)
  (conj (integrals xs 'distinctfd) (distinct xs)))

(define-rules
  (forall fd-sum (xs total) (forget (sumfd xs total))
    => (with-list xs 'sumfd (lambda (xs) (compare 'sumfd (map (const 1) xs) xs '= total))))
  (forall fd-weighted-sum (coefficients xs relation total)
    (forget (linearfd coefficients xs relation total))
    => (weighted-sum coefficients xs relation total))
  (forall fd-all-distinct (xs) (forget (distinctfd xs))
    => (no-repeats xs)
       (with-list xs 'distinctfd (lambda (xs) (with-numbers xs distinct-integers))))
  (forall fd-label-now (term) (forget (labelfd term)) => (label-term term succeed)))
