;;; Tables with #:subsume?.  The body of a call ends in a goal that fails if an earlier answer
;;; covers the branch, and otherwise logs a summary of it.
;;;
;;; A summary has the variables of the branch that made it.  They serve only as names, and never
;;; reach the engine again.
(define-module (chrkanren engine subsuming)
  #:use-module ((chrkanren) #:select (fresh project))
  #:use-module (chrkanren engine)
  #:use-module ((chrkanren rules) #:select (equality-rules-cover? onceo))
  #:use-module ((chrkanren search) #:select (failso findallo))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (register-implication! subsuming))

;;; Solvers

(define solvers '())                    ; pairs (owned . summarise)

(define (register-implication! owned summarise)
  "Say that a solver speaks for the constraints and attributes in the list OWNED.  The goal
(SUMMARISE variables test) binds TEST to a procedure for what the branch says of VARIABLES.  In
another branch, the goal (TEST rename) succeeds only if that is implied, where (rename term)
replaces VARIABLES in a term with that branch's values for them."
  (unless (and (list? owned) (procedure? summarise))
    (scm-error 'wrong-type-arg "register-implication!"
               "expected a list and a relation, got ~S and ~S" (list owned summarise) #f))
  (set! solvers (acons owned summarise solvers)))

(define (owner-of entry)
  (find (lambda (solver) (memq (car entry) (car solver))) solvers))

;;; Terms

(define (ground-term? term) (null? (term-variables term)))

(define (same-constructor? a b)
  (cond ((pair? a) (pair? b))
        ((vector? a) (and (vector? b) (= (vector-length a) (vector-length b))))
        (else (and (struct? b) (eq? (struct-vtable a) (struct-vtable b))))))

(define (identical? a b)
  (cond ((or (eq? a b) (var? a) (var? b)) (eq? a b))
        ((term-parts a)
         => (lambda (parts) (and (same-constructor? a b) (every identical? parts (term-parts b)))))
        (else (equal? a b))))

(define (match-instance pattern term)
  "Return the alist of values for the variables of PATTERN that make it TERM, or #f."
  (let next ((pattern pattern) (term term) (found '()))
    (cond ((not found) #f)
          ((var? pattern)
           (match (assq pattern found)
             (#f (acons pattern term found))
             ((_ . value) (and (identical? value term) found))))
          ;; A rule on == may refuse to bind a variable inside a term that it is about.
          ((and (term-parts pattern) (not (equality-rules-cover? pattern)))
           (and (not (var? term)) (same-constructor? pattern term)
                (fold next found (term-parts pattern) (term-parts term))))
          (else (and (ground-term? pattern) (identical? pattern term) found)))))

(define (renamer bindings)
  (lambda (term)
    (let rename ((term term))
      (cond ((var? term) (assq-ref bindings term))
            ((pair? term) (cons (rename (car term)) (rename (cdr term))))
            ((vector? term) (list->vector (map rename (vector->list term))))
            ((term-parts term)
             => (lambda (parts)
                  (apply make-struct/no-tail (struct-vtable term) (map rename parts))))
            (else term)))))

;;; Summaries

(define-record-type <summary>
  (make-summary terms entries types tests)
  summary?
  (terms summary-terms)
  (entries summary-entries)             ; the constraints that no solver speaks for
  (types summary-types)
  (tests summary-tests))

(define (type-entry? entry)
  (match entry
    ((head (? var? x)) (eq? head (variable-type x)))
    (_ #f)))

(define (hidden-kept-apart? variables entries)
  "Return true if each variable of ENTRIES is among VARIABLES, or belongs to a single solver."
  (let ((owners (make-hash-table)))
    (every (lambda (entry)
             (let ((owner (owner-of entry)))
               (every (lambda (x)
                        (or (memq x variables)
                            (and owner (eq? owner (hashq-ref owners x owner))
                                 (hashq-set! owners x owner))))
                      (term-variables entry))))
           entries)))

(define (summarise-all owners variables tests)
  (match owners
    (() (== tests '()))
    (((_ . summarise) . others)
     (fresh (test rest)
       (== tests (cons test rest))
       (findallo test (onceo (summarise variables test)) (list test))
       (summarise-all others variables rest)))))

(define (log-summary log terms entries)
  "Return a goal that always succeeds, and adds the branch to LOG if it can be summed up."
  (let* ((variables (term-variables terms))
         (types (filter (lambda (entry) (and (type-entry? entry) (memq (second entry) variables)))
                        entries))
         (entries (remove type-entry? entries))
         (owners (delete-duplicates (filter-map owner-of entries) eq?)))
    (define (add! tests)
      (log-add! log (make-summary terms (remove owner-of entries) types tests))
      fail)
    (if (hidden-kept-apart? variables entries)
        (failso (fresh (tests)
                  (summarise-all owners variables tests)
                  (project (tests) (add! tests))))
        succeed)))

(define (covering summary terms entries)
  "Return a goal that succeeds if SUMMARY covers the answer with TERMS and ENTRIES, or else #f."
  (define (implied entry type?)
    (match entry
      ((head . arguments)
       (cond ((any (lambda (other) (and (eq? head (car other)) (identical? arguments (cdr other))))
                   entries)
              succeed)
             ((eq? head =/=) (failso (apply == arguments)))
             ((and (or type? (eq? head absento)) (ground-term? arguments)) (apply head arguments))
             (else fail)))))
  (let ((bindings (match-instance (summary-terms summary) terms)))
    (and bindings
         (let ((rename (renamer bindings)))
           (fold-right (lambda (test goal) (conj goal (fresh () (test rename))))
                       (apply conj
                              (append (map (lambda (entry) (implied (rename entry) #t))
                                           (summary-types summary))
                                      (map (lambda (entry) (implied (rename entry) #f))
                                           (summary-entries summary))))
                       (summary-tests summary))))))

;;; The log of a call: for each choice of ground positions, the summaries by their values there.

(define (mix term key)
  (match (term-parts term)
    (#f (modulo (+ (* 31 key) (if (var? term) 0 (atom-hash term #xfffffff))) #xfffffff))
    (parts (fold mix (+ key 1) parts))))

(define (key-at positions terms)
  (fold (lambda (ground? term key) (if ground? (mix term key) key)) 0 positions terms))

(define (log-add! log summary)
  (let* ((positions (map ground-term? (summary-terms summary)))
         (key (key-at positions (summary-terms summary))))
    (unless (assoc positions (variable-ref log))
      (variable-set! log (acons positions (make-hash-table) (variable-ref log))))
    (let ((table (assoc-ref (variable-ref log) positions)))
      (hashv-set! table key (cons summary (hashv-ref table key '()))))))

(define (log-candidates log terms)
  (append-map (match-lambda ((positions . table) (hashv-ref table (key-at positions terms) '())))
              (variable-ref log)))

(define (unless-covered log terms entries)
  (conj (failso (apply disj-in-order
                       (filter-map (lambda (summary) (covering summary terms entries))
                                   (log-candidates log terms))))
        (fresh () (log-summary log terms entries))))

(define (logging log variables goal)
  (fresh (entries)
    goal
    (residual-constraints variables entries)
    (project (variables entries) (unless-covered log variables entries))))

(define (subsuming arguments goal)
  "Return a goal with those answers of GOAL that no earlier one covers, on the list ARGUMENTS."
  (project (arguments) (logging (make-variable '()) (term-variables arguments) goal)))
