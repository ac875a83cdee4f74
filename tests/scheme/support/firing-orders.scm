;;; Every result that a query can have, over every order of firings, by brute force.  It reads rules
;;; as source text, and shares nothing with the checker.  A term is a number or a variable, which is
;;; a symbol, and every variable of a body is in a head.
(define-module (support firing-orders)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (all-results answers->result))

;; A state is (values pending differences store history).  Each constraint in the store is
;; (serial name term ...), and each entry in the history is (rule-number serial ...).

(define (sorted items)
  (map cdr (sort (map (lambda (item) (cons (object->string item) item)) items)
                 (lambda (a b) (string<? (car a) (car b))))))

(define (as-set items) (sorted (delete-duplicates items)))

(define (substitute table term)
  (cond ((pair? term) (map (cut substitute table <>) term))
        ((assq term table) => cdr)
        (else term)))

(define (run-goal goal state)
  "The states after GOAL.  Its constraints are stored, and no rule fires."
  (match-let (((values pending differences store history) state))
    (define (checked state)
      (if (any (cut apply equal? <>) (third state)) '() (list state)))
    (match goal
      ('succeed (list state))
      ('fail '())
      (('disj . goals) (append-map (cut run-goal <> state) goals))
      (('== a b)
       (match (map (cut substitute values <>) (list a b))
         (((? number? a) (? number? b)) (if (eqv? a b) (list state) '()))
         ((or ((? symbol? variable) term) (term (? symbol? variable)))
          (let ((bound (cut substitute `((,variable . ,term)) <>)))
            (checked (list (map (match-lambda ((name . value) (cons name (bound value)))) values)
                           pending (bound differences) (bound store) history))))))
      (('=/= . terms)
       (checked (list values pending (cons (substitute values terms) differences) store history)))
      (_ (let ((serial (+ 1 (apply max 0 (append (map car store) (append-map cdr history))))))
           (list (list values pending differences
                       (acons serial (substitute values goal) store) history)))))))

(define (run-goals goals state)
  (fold (lambda (goal states) (append-map (cut run-goal goal <>) states)) (list state) goals))

(define (guard-holds? guard differences)
  (match guard
    (('scheme 'var? term) (symbol? term))
    (('entailed ('=/= a b))
     (or (and (number? a) (number? b) (not (eqv? a b)))
         (member (list a b) differences) (member (list b a) differences)))
    (('ground predicate . terms)
     (and (every number? terms) (apply (module-ref the-root-module predicate) terms)))))

(define (firings rule number state)
  "For each way that RULE can fire in STATE, the list of its branches."
  (match-let (((values pending differences store history) state))
    (let next ((parts (cddr rule)) (table '()) (matched '()) (forgotten '()))
      (define (match-head pattern rest forget?)
        (define (extend pattern term table)
          (cond ((not table) #f)
                ((not (memq pattern (cadr rule))) (and (eqv? pattern term) table))
                ((assq pattern table) => (lambda (entry) (and (eqv? (cdr entry) term) table)))
                (else (acons pattern term table))))
        (append-map (lambda (constraint)
                      (match (fold extend table pattern (cdr constraint))
                        (#f '())
                        (table (next rest table (cons (car constraint) matched)
                                     (if forget? (cons constraint forgotten) forgotten)))))
                    (remove (lambda (constraint) (memv (car constraint) matched)) store)))
      (match parts
        (('=> . goals)
         (if (member (cons number matched) history)
             '()
             (list (run-goals (substitute table goals)
                              (list values pending differences (lset-difference eq? store forgotten)
                                    (if (null? forgotten)
                                        (acons number matched history)
                                        history))))))
        ((('forget pattern) . rest) (match-head pattern rest #t))
        (((and guard ((or 'ground 'scheme 'entailed) . _)) . rest)
         (if (guard-holds? (substitute table guard) differences)
             (next rest table matched forgotten)
             '()))
        ((pattern . rest) (match-head pattern rest #f))))))

(define (final-form values differences constraints)
  "A state with its variables renamed in order, and the rest sorted."
  (let* ((variables (delete-duplicates (filter symbol? values)))
         (named (cut substitute (map (lambda (variable n) (cons variable (vector n)))
                                     variables (iota (length variables)))
                     <>)))
    (list (named values)
          (as-set (map sorted (named (filter (cut any symbol? <>) differences))))
          (sorted (named constraints)))))

(define (answers->result answers)
  "The engine's ANSWERS, as one of the results that `all-results' gives."
  (as-set (map (match-lambda
                 ((values . entries)
                  (final-form values
                              (filter-map (match-lambda (('=/= pair) pair) (_ #f)) entries)
                              (remove (lambda (entry) (eq? (car entry) '=/=)) entries))))
               answers)))

(define (all-results rules query most-states)
  "The distinct results of QUERY, a `run*' form, or #f if it has more than MOST-STATES states.  A
result is a set of final states.  An equation in the query may run at any time."
  (define known (make-hash-table))
  (define visited 0)
  (define (combined branches)
    (fold (lambda (state results)
            (as-set (append-map (lambda (own)
                                  (map (lambda (other) (as-set (append own other))) results))
                                (results-of state))))
          '(()) branches))
  (define (moves state)
    (match-let (((values pending . rest) state))
      (append (map (lambda (goal) (run-goal goal `(,values ,(delq goal pending) ,@rest))) pending)
              (append-map (cut firings <> <> state) rules (iota (length rules))))))
  (define (results-of state)
    (match-let* (((values pending differences store history) state)
                 (key (object->string (list values pending differences
                                            (if (null? history) (sorted (map cdr store)) store)
                                            (sorted history)))))
      (or (hash-ref known key)
          (begin
            (set! visited (+ visited 1))
            (when (> visited most-states) (throw 'too-many-states))
            (hash-set! known key
                       (match (moves state)
                         (() `((,(final-form (map cdr values) differences (map cdr store)))))
                         (moves (as-set (append-map combined moves)))))))))
  (match query
    (('run* variables . goals)
     (call-with-values (lambda () (partition (lambda (goal) (eq? (car goal) '==)) goals))
       (lambda (equations others)
         (catch 'too-many-states
           (lambda ()
             (combined (run-goals others
                                  (list (map cons variables variables) equations '() '() '()))))
           (const #f)))))))
