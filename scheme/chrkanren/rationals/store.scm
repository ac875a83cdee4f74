;;; The solver's place in a branch.
;;;
;;; Each comparison stays in the store until it is ground, and that is all that a copy takes.  The
;;; tableau is worked out from them, so it is kept in private attributes: on the variable of the
;;; constraint `hub', and for each variable as the key of its column.  A comparison that has been
;;; copied has lost the private mark on its token, and is posted again.
(define-module (chrkanren rationals store)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren rationals parsing)
  #:use-module (chrkanren rationals rows)
  #:use-module (chrkanren rationals simplex)
  #:use-module (chrkanren rationals tableau)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (holdsq with-tableau hub private imposed waiting changed column column-of
            sum-extreme all-numbers))

(define-constraint (holdsq formula) #:documentation "(holdsq formula)
FORMULA holds over the rationals.  It is a comparison by =, =/=, <, <=, > or >= of expressions in
+, -, * and /, or the `and' of formulas, or the `not' of a comparison of two operands.")

(define-constraint (hub h) #f)
(define-constraint (imposed token comparison) #f)
(define-constraint (waiting comparison)
  `(holdsq ,(if (eq? (car comparison) '=/=) `(not ,(negation comparison)) comparison)))
(define-constraint (changed) #f
  #:documentation "The branch has a new constraint on rationals.  The last rule forgets this.")
(define-constraint (with-tableau procedure argument) #f
  #:documentation "Run the goal (PROCEDURE tableau ARGUMENT).")
(define-constraint (install tableau) #f)
(define-constraint (remember comparison) #f)
(define-constraint (has-column term key) #f)
(define-constraint (never-bound term value) #f)

(define private (make-attribute never-bound #:private? #t))
(define column (make-attribute has-column #:private? #t))

;;; Variables and their columns

(define-record-type <key>
  (make-key id variable)
  key?
  (id key-id)
  (variable key-variable))

(set-record-type-printer! <key>
  (lambda (key port) (simple-format port "#<column ~a>" (key-id key))))

;; A variable may still have its key when the tableau has given its column up.
(define (live-id tableau key)
  (let ((found (and (key? key) (column-ref tableau (key-id key)))))
    (and found (eq? (column-key found) key) (key-id key))))

(define (column-of tableau variable)
  "Return the number of the column of the unbound VARIABLE, or #f."
  (live-id tableau (attribute-ref column variable)))

(define (all-numbers variables)
  (apply conj (map numbero variables)))

(define (sum-extreme tableau sum side)
  "Return the supremum of SUM if SIDE is 1, and the infimum if it is -1."
  (let ((terms (filter-map (lambda (term)
                             (and (not (zero? (cdr term)))
                                  (cons (column-of tableau (car term)) (cdr term))))
                           (cdr sum))))
    (if (every car terms)
        (extreme tableau (sum->row (car sum) terms) side)
        (* side +inf.0))))

;;; Changing the tableau

(define (publish tableau new-keys last)
  "Return the goal that makes the draft TABLEAU the branch's, and then runs the goal LAST.  Other
rules may run as soon as a variable is bound or typed, so the attributes are set before that."
  (let* ((news (commit! tableau))
         (keys (filter (lambda (key) (live-id tableau key)) new-keys))
         (typed (fold (lambda (key goal) (conj (numbero (key-variable key)) goal)) last keys)))
    (conj (fold (lambda (key goal) (conj (attribute-set column (key-variable key) key 0) goal))
                (install tableau) keys)
          (if (null? news)
              typed
              (conj (== (map (lambda (item) (key-variable (car item))) news)
                        (map (lambda (item)
                               (if (key? (cdr item)) (key-variable (cdr item)) (cdr item)))
                             news))
                    typed)))))

(define (holds? relation number)
  (case relation
    ((=) (zero? number))
    ((=/=) (not (zero? number)))
    ((<) (negative? number))
    ((<=) (not (positive? number)))
    ((>) (positive? number))
    ((>=) (not (negative? number)))))

(define (impose-sum old comparison sum)
  (let ((tableau (draft old)))
    (let next ((terms (cdr sum)) (entries '()) (keys '()))
      (if (pair? terms)
          (let* ((variable (caar terms))
                 (known (column-of tableau variable))
                 (id (or known (new-column! tableau (lambda (id) (make-key id variable))))))
            (next (cdr terms)
                  (if (eq? (cdar terms) 0) entries (acons id (cdar terms) entries))
                  (if known keys (cons (column-key (column-ref tableau id)) keys))))
          (if (constrain! tableau (car comparison) (sum->row (car sum) entries))
              (publish tableau keys (remember comparison))
              fail)))))

(define (impose tableau formula)
  (if (comparison? formula)
      (let ((sum (linearise 'holdsq (second formula) (third formula))))
        (cond ((eq? sum 'undefined) fail)
              ((eq? sum 'nonlinear) (conj (all-numbers (term-variables formula)) (waiting formula)))
              ((pair? (cdr sum)) (impose-sum tableau formula sum))
              ((holds? (car formula) (car sum)) (changed))
              (else fail)))
      (apply conj (map holdsq (formula-parts formula)))))

(define (identify old term key)
  "Return the goal for the news that the variable with KEY is now TERM."
  (define (equate constant terms)
    (let ((tableau (draft old)))
      (if (constrain! tableau '= (sum->row constant (acons (key-id key) -1 terms)))
          ;; Of two aliased columns, the one that stays may be KEY's.
          (publish tableau '() (conj (has-column term key) (changed)))
          fail)))
  (cond ((not (live-id old key)) succeed)
        ((number? term) (equate (check-exact 'holdsq term) '()))
        ((not (var? term)) fail)
        ((column-of old term)
         => (lambda (id) (if (eq? id (key-id key)) succeed (equate 0 (acons id 1 '())))))
        (else (attribute-set column term key 0))))

(define (ready? comparison)
  (not (eq? (linearise 'holdsq (second comparison) (third comparison)) 'nonlinear)))

(define (ground-term? term)
  (null? (term-variables term)))

(define-rules
  (forall q-copied-hub (h) (forget (hub h)) (scheme (lambda (h) (not (attribute-ref private h))) h))
  (forall q-copied (token comparison) (forget (imposed token comparison))
    (scheme (lambda (token) (not (attribute-ref private token))) token)
    => (holdsq comparison))
  (forall q-checked (token comparison) (forget (imposed token comparison))
    (scheme ground-term? comparison))
  (forall q-linear (comparison) (forget (waiting comparison)) (scheme ready? comparison)
    => (holdsq comparison))

  ;; A copied hub may be in the store, waiting for its turn to go.
  (forall q-post (formula h) (forget (holdsq formula)) (hub h) (scheme attribute-ref private h)
    => (impose (attribute-ref private h) formula))
  (forall q-post-first (formula) (forget (holdsq formula)) => (impose empty-tableau formula))
  (forall q-bound (term key h) (forget (has-column term key)) (hub h)
    (scheme attribute-ref private h)
    => (identify (attribute-ref private h) term key))
  (forall q-bound-late (term key) (forget (has-column term key)))
  (forall q-read (procedure argument h) (forget (with-tableau procedure argument)) (hub h)
    (scheme attribute-ref private h)
    => (procedure (attribute-ref private h) argument))
  (forall q-read-empty (procedure argument) (forget (with-tableau procedure argument))
    => (procedure empty-tableau argument))

  (forall q-uninstall (tableau h) (forget (install tableau) (hub h))
    (scheme attribute-ref private h) (scheme tableau-unused? tableau))
  (forall q-install (tableau h) (forget (install tableau)) (hub h) (scheme attribute-ref private h)
    => (attribute-set private h tableau 0))
  (forall q-install-nothing (tableau) (forget (install tableau)) (scheme tableau-unused? tableau))
  (forall q-install-first (tableau h) (forget (install tableau))
    => (attribute-set private h tableau 0) (hub h))

  (forall q-remember (comparison token) (forget (remember comparison))
    => (attribute-set private token #t 0) (imposed token comparison) (changed)))
