;;; The entries that an answer shows for its constraints on rationals.
(define-module (chrkanren rationals answers)
  #:use-module (chrkanren)
  #:use-module (chrkanren rationals projection)
  #:use-module (chrkanren rationals rows)
  #:use-module (chrkanren rationals store)
  #:use-module (chrkanren rules)
  #:use-module (ice-9 match)
  #:use-module (ice-9 receive)
  #:use-module (srfi srfi-1)
  #:export (unshown formulas-on))

(define-constraint (shown formula) `(holdsq ,formula))
(define-constraint (show answer) #f
  #:documentation "Make the entries for the list of values ANSWER, in place of any earlier ones.")
(define-constraint (unshown) #f
  #:documentation "This branch will not be an answer, so it needs no entries.")
(define-constraint (show-all formulas) #f)
(define-constraint (erase) #f)

;;; Formulas

(define (fact->formula fact place-of variables)
  "Return a comparison with no negative coefficient, whose first variable is on the left."
  (define (side terms constant)
    (match (append (map (match-lambda
                          ((place . 1) (vector-ref variables place))
                          ((place . n) `(* ,n ,(vector-ref variables place))))
                        terms)
                   (if (zero? constant) '() (list constant)))
      (() 0)
      ((only) only)
      (operands `(+ ,@operands))))
  (let* ((terms (sort (map (lambda (entry) (cons (place-of (car entry)) (cdr entry)))
                           (row-entries (cdr fact)))
                      (lambda (a b) (< (car a) (car b)))))
         (unit (* (apply gcd (map cdr terms)) (if (negative? (cdar terms)) -1 1)))
         (constant (/ (row-constant (cdr fact)) unit)))
    (receive (left right) (partition (lambda (term) (positive? (/ (cdr term) unit))) terms)
      (let* ((scaled (lambda (terms)
                       (map (lambda (term) (cons (car term) (abs (/ (cdr term) unit)))) terms)))
             (moved (if (and (pair? right) (positive? constant)) constant 0))
             (sides (list (side (scaled left) moved) (side (scaled right) (- moved constant)))))
        (match (car fact)
          ('= `(= ,@sides))
          ('=/= `(not (= ,@sides)))
          ('> `(,(if (positive? unit) '> '<) ,@sides))
          ('>= `(,(if (positive? unit) '>= '<=) ,@sides)))))))

(define (formulas-on tableau term)
  "Return the projection of TABLEAU on the variables in TERM, or #f if there is none."
  (let* ((variables (filter (lambda (x) (column-of tableau x)) (term-variables term)))
         (ids (map (lambda (x) (column-of tableau x)) variables))
         (facts (project-tableau tableau ids))
         (places (make-hash-table))
         (by-place (list->vector variables)))
    (for-each (lambda (id place) (hashq-set! places id place)) ids (iota (length ids)))
    (and facts
         (map (lambda (fact) (fact->formula fact (lambda (id) (hashq-ref places id)) by-place))
              facts))))

;;; Which variables stay

(define (mentioned variables answer)
  "Return those of VARIABLES that have more than a type in ANSWER, which has them as its values."
  (let ((names (make-hash-table)))
    (let note ((term (remove (lambda (entry) (eq? (car entry) 'num)) (cdr answer))))
      (if (symbol? term) (hashq-set! names term #t) (for-each note (or (term-parts term) '()))))
    (filter-map (lambda (x name) (and (hashq-ref names name) x)) variables (car answer))))

(define-constraint (projectiono term formulas) #f
  #:documentation "FORMULAS say all that the linear constraints do about the variables in TERM, and
about those that other constraints mention.")
(define-constraint (choose-variables term stored linked formulas) #f)
(define-constraint (project-on term linked answer formulas) #f)

(define (unify-projection tableau arguments)
  (match arguments
    ((term linked formulas)
     (== formulas (or (formulas-on tableau term) (formulas-on tableau (cons term linked)))))))

(define-rules
  (forall q-projection (term formulas stored linked) (forget (projectiono term formulas))
    => (stored-variables (list hub imposed private column) stored)
       (linked-variables (cons term stored) linked)
       (choose-variables term stored linked formulas))
  (forall q-choose-variables (term stored linked formulas answer)
    (forget (choose-variables term stored linked formulas))
    => (answer-so-far linked answer) (project-on (cons term stored) linked answer formulas))
  (forall q-project-on (term linked answer formulas)
    (forget (project-on term linked answer formulas))
    => (with-tableau unify-projection (list (cons term (mentioned linked answer)) linked formulas)))

  (forall q-answer (answer h) (reifying answer) (hub h) => (show answer))
  (forall q-unshown (answer) (forget (show answer)) (unshown))
  (forall q-show (answer formulas) (forget (show answer))
    => (erase) (projectiono answer formulas) (show-all formulas))
  (forall q-show-all (formulas) (forget (show-all formulas)) => (apply conj (map shown formulas)))
  (forall q-erase (formula) (erase) (forget (shown formula)))
  (forall q-erased () (forget (erase)))
  (forall q-shown-ground (formula) (forget (shown formula))
    (scheme (lambda (formula) (null? (term-variables formula))) formula))

  ;; A later rule on `reifying' may add a constraint.
  (forall q-show-again (answer) (changed) (reifying answer) => (show answer)))
