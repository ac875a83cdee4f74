;;; The paper's semantics as a program: `start', `step', `propagate' and `match',
;;; one clause for each equation of its figures.  It reads source text as data
;;; and shares nothing with the engine.  Here `==' means `==='.
(define-module (support model)
  #:use-module ((ice-9 match) #:select ((match . destructure)))
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9 gnu)
  #:use-module (support terms)
  #:export (model-answers))

;; A constraint in the store is a list (name term ...), told from its equals by `eq?'.
;; An entry of the history is a list (rule constraint ...).
(define-immutable-record-type <state>
  (make-state substitution store history fired)
  state?
  (substitution state-substitution with-substitution)
  (store state-store with-store)
  (history state-history with-history)
  (fired state-fired with-fired))       ;the turns that have been taken, and still stand

;; A goal is a pair of its source text and an environment.  A stream is one of
;;   ()                    (solution state stream)    (disjunction stream stream)
;;   (binding stream goal) (paused-binding state goal)
;;   (propagating stream)  (paused-propagating state)

(define rules (make-parameter '()))
(define relations (make-parameter '()))

;; A name in the environment of every goal that a rule's body has reached.
(define in-body (make-symbol "in-body"))

(define (start goal state)
  (define environment (cdr goal))
  (define substitution (state-substitution state))
  (define (here text) (cons text environment))
  (define (term text) (evaluate text environment substitution))
  (define (then-turns stream)
    (if (or (assq in-body environment) (not (any waits? (rules))))
        stream
        `(binding ,stream (take-turn))))
  (destructure (car goal)
    ('take-turn (take-turn state))
    ((or 'succeed ('conj)) `(solution ,state ()))
    ((or 'fail ('disj)) '())
    (((or 'conj 'disj) only) (start (here only) state))
    (('conj g . gs) `(binding (paused-binding ,state ,(here g)) ,(here `(conj ,@gs))))
    (('disj g . gs) `(disjunction (paused-binding ,state ,(here g))
                                  (paused-binding ,state ,(here `(disj ,@gs)))))
    (('conde . clauses) (start (here `(disj ,@(map (lambda (gs) `(conj ,@gs)) clauses))) state))
    (('fresh names . gs) (start (cons `(conj ,@gs) (with-unknowns names environment)) state))
    (((or '=== '==) left right)
     (let ((unified (unify substitution (term left) (term right))))
       (if unified (then-turns (propagate (with-substitution state unified))) '())))
    ((name . arguments)
     (destructure (assq name (relations))
       ((_ names . gs)
        (let ((outer (filter (lambda (entry) (eq? (car entry) in-body)) environment)))
          `(paused-binding ,state
                           ,(cons `(conj ,@gs) (bound-to names (map term arguments) outer)))))
       (#f
        (then-turns
         `(paused-propagating
           ,(with-store state (cons (cons name (map term arguments)) (state-store state))))))))))

(define (step stream)
  (destructure stream
    ((or () ('solution . _)) stream)
    (('disjunction left right)
     (destructure (step left)
       (() right)
       (('solution state rest) `(solution ,state (disjunction ,right ,rest)))
       (stepped `(disjunction ,right ,stepped))))
    (('binding inner goal)
     (destructure (step inner)
       (() '())
       (('solution state rest) `(disjunction (paused-binding ,state ,goal) (binding ,rest ,goal)))
       (stepped `(binding ,stepped ,goal))))
    (('propagating inner)
     (destructure (step inner)
       (() '())
       (('solution state rest) `(disjunction (paused-propagating ,state) (propagating ,rest)))
       (stepped `(propagating ,stepped))))
    (('paused-binding state goal) (start goal state))
    (('paused-propagating state) (propagate state))))

(define (propagate state)
  (destructure (any (lambda (rule) (match rule state)) (remove waits? (rules)))
    (#f `(solution ,state ()))
    ((rule goal witnesses)
     `(propagating
       ,(start goal (make-state (state-substitution state)
                                (without-forgotten witnesses (state-store state))
                                (cons (cons rule (map cdr witnesses)) (state-history state))
                                (state-fired state)))))))

;; A witness is a pair of `keep' or `forget' and a constraint.
(define (any-match heads environment state substitution witnesses accept)
  "Return the first true value of (ACCEPT substitution witnesses) for a match of HEADS, or #f."
  (define (rule-variable? term) (any (lambda (entry) (eq? term (cdr entry))) environment))
  (let next ((heads heads) (substitution substitution) (witnesses witnesses))
    (define (terms texts) (map (lambda (text) (evaluate text environment substitution)) texts))
    (define (unifying left right heads witnesses)
      (let ((unified (unify substitution left right rule-variable?)))
        (and unified (next heads unified witnesses))))
    (destructure heads
      ((or () ('=> . _)) (accept substitution witnesses))
      ((('scheme . texts) . heads)
       (let ((call (terms texts)))
         (and (apply (car call) (cdr call)) (next heads substitution witnesses))))
      ((('ground . texts) . heads)
       (and (not (any unknown? (terms texts)))
            (next `((scheme ,@texts) ,@heads) substitution witnesses)))
      (((or ('=== left right) ('entailed ('== left right))) . heads)
       (unifying (terms (list left)) (terms (list right)) heads witnesses))
      ((((and modifier (or 'keep 'forget)) (name . texts)) . heads)
       (any (lambda (constraint)
              (unifying (cons name (terms texts)) constraint
                        heads (acons modifier constraint witnesses)))
            (lset-difference eq? (state-store state) (map cdr witnesses))))
      ((constraint . heads) (next `((keep ,constraint) ,@heads) substitution witnesses)))))

(define (body-of rule environment substitution)
  (cons `(conj ,@(cdr (or (memq '=> rule) '(=>))))
        (acons in-body #t (resolve environment substitution))))

(define (without-forgotten witnesses store)
  (lset-difference eq? store
                   (filter-map (lambda (w) (and (eq? (car w) 'forget) (cdr w))) witnesses)))

(define (match rule state)
  "Return (rule goal witnesses) for a firing of RULE that is not in the history, or #f."
  (define environment (with-unknowns (cadr rule) '()))
  (define (fired? witnesses)
    (any (lambda (entry) (list= eq? entry (cons rule (map cdr witnesses))))
         (state-history state)))
  (any-match (cddr rule) environment state (state-substitution state) '()
             (lambda (substitution witnesses)
               (and (not (fired? witnesses))
                    (list rule (body-of rule environment substitution) witnesses)))))

;;; Rules that wait their turn.  Every match is worked out afresh before each firing.  A rule's
;;; stored heads come first here, and then its aggregates, its guards and its priority.

(define (waiting-head? head)
  (and (pair? head) (memq (car head) '(priority none-of sum-of all-of))))
(define (waits? rule) (any waiting-head? (cddr rule)))

(define (oldest-first? state)
  (define (age witness) (length (memq (cdr witness) (state-store state))))
  (lambda (a b)
    (let next ((a (reverse a)) (b (reverse b)))
      (and (pair? a)
           (if (eq? (cdar a) (cdar b)) (next (cdr a) (cdr b)) (< (age (car a)) (age (car b))))))))

(define (every-match heads environment state substitution witnesses)
  "Return the (substitution . witnesses) of each match, oldest first."
  (define found '())
  (any-match heads environment state substitution witnesses
             (lambda (substitution witnesses) (set! found (acons substitution witnesses found)) #f))
  (sort found (lambda (a b) ((oldest-first? state) (cdr a) (cdr b)))))

;; `key' is (rule constraint ...), and `results' are the totals and lists.  There is no `goal' if a
;; guard fails.
(define-immutable-record-type <turn>
  (make-turn key results priority goal witnesses)
  turn?
  (key turn-key) (results turn-results) (priority turn-priority) (goal turn-goal)
  (witnesses turn-witnesses))

(define (turns-of rule state)
  (define environment (with-unknowns (cadr rule) '()))
  (define-values (outer others) (break waiting-head? (cddr rule)))
  (define (turn substitution witnesses)
    (let next ((heads others) (substitution substitution) (results '()) (taken witnesses))
      (define (matches inner) (every-match inner environment state substitution witnesses))
      (define (value text substitution) (evaluate text environment substitution))
      (destructure heads
        ((('none-of . inner) . heads)
         (and (null? (matches inner)) (next heads substitution results taken)))
        ((((and kind (or 'sum-of 'all-of)) name text . inner) . heads)
         (let* ((found (matches inner))
                (items (map (lambda (each) (value text (car each))) found))
                (result (if (eq? kind 'all-of) items (and (every number? items) (apply + items)))))
           (and result
                (next heads (unify substitution (value name substitution) result)
                      (cons result results) (append (append-map cdr found) taken)))))
        (_ (let ((passes? (any-match (remove waiting-head? heads) environment state substitution '()
                                     (const #t)))
                 (priority (find waiting-head? heads)))
             (make-turn (cons rule (map cdr witnesses)) results
                        (if (and passes? priority) (value (cadr priority) substitution) 0)
                        (and passes? (body-of rule environment substitution)) taken))))))
  (filter-map (lambda (found) (turn (car found) (cdr found)))
              (every-match outer environment state (state-substitution state) '())))

(define (take-turn state)
  (define substitution (state-substitution state))
  (define (same? a b)
    (and (list= eq? (turn-key a) (turn-key b))
         (unify substitution (turn-results a) (turn-results b) (const #f))))
  (let* ((turns (append-map (lambda (rule) (turns-of rule state)) (filter waits? (rules))))
         (fired (lset-intersection same? (state-fired state) turns))
         (due (stable-sort (filter turn-goal (lset-difference same? turns fired))
                           (lambda (a b) (< (turn-priority a) (turn-priority b))))))
    (destructure due
      (() `(solution ,(with-fired state fired) ()))
      ((turn . _)
       (let ((store (without-forgotten (turn-witnesses turn) (state-store state))))
         `(binding (paused-binding ,(with-fired (with-store state store) (cons turn fired))
                                   ,(turn-goal turn))
                   (take-turn)))))))

(define (definitions keyword program)
  (filter-map (lambda (form) (and (eq? (car form) keyword) (cdr form))) program))

(define (model-answers program query steps)
  "Return the answers to QUERY, a `run*' form, under the definitions in PROGRAM, or #f
if they take more than STEPS.  An answer is ((value ...) constraint ...), unsorted."
  (define environment (with-unknowns (cadr query) '()))
  (define (answer state)
    (name-unknowns (resolve (cons (map cdr environment) (state-store state))
                            (state-substitution state))))
  (parameterize ((rules (concatenate (definitions 'define-rules program)))
                 (relations (map (lambda (form) `(,(caar form) ,(cdar form) ,@(cdr form)))
                                 (definitions 'define-relation program))))
    (let loop ((stream (start (cons `(conj ,@(cddr query)) environment)
                              (make-state '() '() '() '())))
               (steps steps)
               (answers '()))
      (destructure stream
        (() (reverse answers))
        (('solution state rest) (loop rest steps (cons (answer state) answers)))
        (_ (and (positive? steps) (loop (step stream) (- steps 1) answers)))))))
