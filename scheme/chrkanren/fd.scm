;;; Constraints on integers with finite domains, under cKanren's names.
;;;
;;; This module checks arguments and translates each relation for the solver, whose rules are in
;;; the folder fd/, starting with domains.scm.
(define-module (chrkanren fd)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd answers)
  #:use-module (chrkanren fd binary)
  #:use-module (chrkanren fd choice)
  #:use-module (chrkanren fd circuit)
  #:use-module (chrkanren fd conversion)
  #:use-module (chrkanren fd counting)
  #:use-module (chrkanren fd cumulative)
  #:use-module (chrkanren fd distinct)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd formulas)
  #:use-module (chrkanren fd implication)
  #:use-module (chrkanren fd labelling)
  #:use-module (chrkanren fd linear)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren fd optimisation)
  #:use-module (chrkanren fd products)
  #:use-module (chrkanren fd sums)
  #:use-module (chrkanren fd tables)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:use-module ((chrkanren saved-forms) #:select (add-saved-forms!))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:re-export (holdsfd)
  #:export (range infd domfd =fd =/=fd <fd <=fd plusfd timesfd sumfd linearfd
            distinctfd elementfd tuplesfd countfd circuitfd cumulativefd
            labelfd minimizefd maximizefd))

(add-saved-forms! '(chrkanren fd saving))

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
    (if (or (domain? item) (exact-integer? item))
        item
        (refuse who "an exact integer or a range in a domain" item)))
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
  (forall fd-in-domain (x d) (forget (domfd x d)) => (declare x (->domain 'domfd d) 'domfd))
  (forall fd-all-in-domain (xs d) (forget (all-within xs d))
    => (declare-all xs (->domain 'infd d) 'infd)))

;;; Arithmetic

(define-constraint (=fd x y) #:documentation "The integers X and Y are equal.")
(define-constraint (=/=fd x y) #:documentation "The integers X and Y differ.")
(define-constraint (<fd x y) #:documentation "The integer X is less than the integer Y.")
(define-constraint (<=fd x y) #:documentation "The integer X is at most the integer Y.")
(define-constraint (plusfd x y z) #:documentation "X + Y = Z, for integers.")
(define-constraint (timesfd x y z) #:documentation "X * Y = Z, for integers.")

(convert-arguments (=fd x y) (=/=fd x y) (<fd x y) (<=fd x y) (plusfd x y z) (timesfd x y z))

(define-rules
  (forall fd-equal (x y) (forget (=fd x y)) => (== x y) (integral x '=fd))
  (forall fd-unequal (x y) (forget (=/=fd x y))
    => (integral x '=/=fd) (integral y '=/=fd) (differ x 0 y))
  (forall fd-less (x y) (forget (<fd x y)) => (integral x '<fd) (integral y '<fd) (below x 1 y))
  (forall fd-less-or-equal (x y) (forget (<=fd x y))
    => (integral x '<=fd) (integral y '<=fd) (below x 0 y))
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
(define-constraint (elementfd index items value)
  #:documentation "VALUE is the element at INDEX, counting from 0, of the list of integers ITEMS.")
(define-constraint (tuplesfd xs rows)
  #:documentation "The list XS is one of ROWS, which are lists of known integers.")
(define-constraint (countfd value xs n)
  #:documentation "Exactly N of the integers in the list XS are equal to VALUE.")
(define-constraint (circuitfd successors)
  #:documentation "Going from each position, counting from 0, to the one that the list SUCCESSORS
has there visits every position in a single cycle.")
(define-constraint (cumulativefd starts durations needs capacity)
  #:documentation "At no time do the tasks that are running need more than CAPACITY.  The three
lists give each task's start, its duration and how much it needs.")

(define (require-length who xs n reason)
  (unless (= (length xs) n)
    (refuse who (format #f "a list of length ~a, ~a" n reason) xs)))

(define (integer-list? object)
  (and (list? object) (and-map exact-integer? object)))

(define (with-integers xs who proceed)
  "Return the goal (PROCEED XS), once XS is a list of integers and variables that have domains."
  (define (declaring xs) (conj (integrals xs who) (proceed xs)))
  (with-list xs who
             (lambda (xs) (if (and-map declared? xs) (proceed xs) (with-numbers xs declaring)))))

(define (compare who coefficients xs relation total)
  (define (terms coefficients xs total)
    (if (null? xs)
        `((-1 . ,total))
        (acons (car coefficients) (car xs) (terms (cdr coefficients) (cdr xs) total))))
  (with-integers (cons total xs) who
                 (match-lambda
                   ((total . xs)
                    (apply linear (normalise relation (cons 0 (terms coefficients xs total))))))))

(define (weighted-sum coefficients xs relation total)
  (unless (integer-list? coefficients)
    (refuse 'linearfd "a list of exact integers as coefficients" coefficients))
  (unless (memq relation '(= =/= < <= > >=))
    (refuse 'linearfd "one of the relations = =/= < <= > >=" relation))
  (with-list xs 'linearfd
             (lambda (xs)
               (require-length 'linearfd xs (length coefficients) "one for each coefficient")
               (compare 'linearfd coefficients xs relation total))))

(define (table xs rows)
  (unless (list? rows) (refuse 'tuplesfd "a list of rows" rows))
  (for-each (lambda (row)
              (unless (integer-list? row) (refuse 'tuplesfd "a row of exact integers" row)))
            rows)
  (with-integers xs 'tuplesfd
                 (lambda (xs)
                   (for-each (lambda (row)
                               (require-length 'tuplesfd row (length xs) "one for each variable"))
                             rows)
                   (tuples xs rows))))

(define (schedule starts durations needs capacity)
  (let next ((unknown (list starts durations needs (list capacity))) (known '()))
    (if (pair? unknown)
        (with-integers (car unknown) 'cumulativefd
                       (lambda (xs) (next (cdr unknown) (cons xs known))))
        (match-let ((((capacity) needs durations starts) known))
          (require-length 'cumulativefd durations (length starts) "a duration for each start")
          (require-length 'cumulativefd needs (length starts) "a need for each start")
          (cumulative starts durations needs capacity)))))

(define-rules
  (forall fd-sumfd (xs total) (forget (sumfd xs total))
    => (with-list xs 'sumfd (lambda (xs) (compare 'sumfd (map (const 1) xs) xs '= total))))
  (forall fd-linearfd (coefficients xs relation total)
    (forget (linearfd coefficients xs relation total))
    => (weighted-sum coefficients xs relation total))
  (forall fd-distinctfd (xs) (forget (distinctfd xs))
    => (no-repeats xs) (with-integers xs 'distinctfd distinct))
  (forall fd-elementfd (index items value) (forget (elementfd index items value))
    => (with-integers (cons* index value items) 'elementfd
                      (match-lambda ((index value . items) (element index items value)))))
  (forall fd-tuplesfd (xs rows) (forget (tuplesfd xs rows)) => (table xs rows))
  (forall fd-countfd (value xs n) (forget (countfd value xs n))
    => (with-integers (cons* value n xs) 'countfd
                      (match-lambda ((value n . xs) (occurrences value xs n)))))
  (forall fd-circuitfd (successors) (forget (circuitfd successors))
    => (with-integers successors 'circuitfd circuit))
  (forall fd-cumulativefd (starts durations needs capacity)
    (forget (cumulativefd starts durations needs capacity))
    => (schedule starts durations needs capacity)))

;;; Search

(define-constraint (label-term term criterion order))

(define-rules
  (forall fd-labelfd (term criterion order) (forget (label-term term criterion order))
    => (label (term-variables term) criterion order succeed)))

(define (option who name choices)
  (or (assq-ref choices name)
      (refuse who (format #f "one of ~a" (map car choices)) name)))

(define* (labelfd term #:key (variable 'smallest-domain) (value 'ascending) bisect?)
  "Give each variable in TERM that has a finite domain its values.  VARIABLE says which goes next:
smallest-domain, largest-domain, smallest-value, largest-value or leftmost.  VALUE is ascending or
descending.  With BISECT?, a step only halves a domain."
  (label-term term (option 'labelfd variable criteria)
              (list (if bisect? 'bisect 'step)
                    (option 'labelfd value '((ascending . 1) (descending . -1))))))

(define (best who direction cost arguments)
  (let parse ((arguments arguments) (shown '()) (watcher list))
    (match arguments
      ((#:show term . rest) (parse rest (list term) watcher))
      ((#:watch (? procedure? watcher) . rest) (parse rest shown watcher))
      (((? keyword?) . _) (refuse who "#:watch and a procedure, or #:show and a term" arguments))
      (goals (let ((goal (apply conj goals)))
               (project (cost)
                 (with-integers (list cost) who
                                (match-lambda
                                  ((cost) (optimise cost direction goal shown watcher))))))))))

(define (minimizefd cost . goals)
  "(minimizefd cost [#:watch procedure [#:show term]] goal ...)
One solution of the GOALs with the least COST, among all their branches.  PROCEDURE is called on the
cost, and the value of TERM, in each solution that is better than those before it."
  (best 'minimizefd 1 cost goals))

(define (maximizefd cost . goals)
  "(maximizefd cost [#:watch procedure [#:show term]] goal ...)
Like minimizefd, but for the greatest COST."
  (best 'maximizefd -1 cost goals))
