;;; Running a query on the engine itself, with a chosen rule first.
;;;
;;; For that, each rule gets one more head.  The chosen rule waits for `start', which is posted
;;; after the query's constraints.  The others wait for a `gate', which its body posts first of all.
(define-module (chrkanren debug check trials)
  #:use-module (chrkanren)
  #:use-module (chrkanren debug check marks)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check terms)
  #:use-module (chrkanren debug observe)
  #:use-module ((chrkanren engine)
                #:select (make-constraint make-rulebook operator-constraint?
                          query-state query-view))
  #:use-module (chrkanren engine queries)
  #:use-module (chrkanren engine rulebook)
  #:use-module (chrkanren search)
  #:use-module (ice-9 control)
  #:use-module (ice-9 exceptions)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-26)
  #:use-module (srfi srfi-41)
  #:export (make-runner start stored? outcome? outcome-answers outcome-results outcome-rules
            outcome-matched))

(define most-steps 3000)

(define start-name (make-symbol "start"))
(define gate-name (make-symbol "gate"))
(define start (make-constraint start-name 0 #f))
(define gate (make-constraint gate-name 0 #f))

;; A second gate would let each propagation fire again.
(define one-gate (compile-variant (read-rule (forall () (gate) (forget (gate))))))

(define (stored? operator) (or (operator-constraint? operator) (eq? operator =/=)))

(define-record-type <outcome>
  (make-outcome answers results rules matched)
  outcome?
  (answers outcome-answers)             ;as `run*' gives them
  (results outcome-results)             ;with the hidden constraints too
  (rules outcome-rules)                 ;those that fired
  (matched outcome-matched))            ;the constraints of the first firing

;;; Reading what the engine shows

(define (variable-name? leaf)
  (and (symbol? leaf) (string-prefix? "_." (symbol->string leaf))))

(define (with-unknowns term)
  (let ((names (make-hash-table)))
    (map-leaves (lambda (leaf)
                  (if (variable-name? leaf)
                      (or (hashq-ref names leaf) (hashq-set! names leaf (new-unknown leaf)))
                      leaf))
                term)))

(define (in-terms-of these those term)
  "TERM, a view with the values THOSE, in terms of the equal but differently named values THESE."
  (match (with-unknowns (cons those term))
    ((those . term)
     (let ((bindings (map cons (unknowns-in those) (unknowns-in these))))
       (resolve term bindings)))))

(define (own-constraints constraints)
  (remove (lambda (constraint) (memq (car constraint) `(,start-name ,gate-name reifying)))
          constraints))

(define (result-of state answer)
  ;; The two name their variables differently, so only those in the values can be identified.
  (match-let* ((((values) . store) (with-unknowns state))
               (known (unknowns-in values)))
    (list values
          (remove (lambda (constraint) (eq? (car constraint) '=/=)) (own-constraints store))
          (filter (lambda (entry) (lset<= eq? (unknowns-in entry) known))
                  (in-terms-of values (caar answer) (cdr answer))))))

;;; Running

(define (run-calls rulebook calls unknowns first-rule)
  (define results '())
  (define rules '())
  (define matched '())
  (define (on-event stop query event branch . details)
    (case event
      ((fire)
       (when (null? rules)
         (when (and first-rule (not (eq? (car details) first-rule))) (stop 'not-first))
         (set! matched (in-terms-of unknowns (caar (query-state query))
                                    (own-constraints (query-view query (cadr details))))))
       (set! rules (lset-adjoin eq? rules (car details))))
      ((answer) (set! results (cons (result-of (query-state query) (car details)) results)))))
  (let/ec stop
    ;; Only the making of the query is wrapped, so a query inside a guard has the usual rules.
    (define (make-stream) (run-stream (variables) (calls->goal calls unknowns variables)))
    (define stream
      (with-fluids ((current-observer #f))
        (observe-plainly (cut on-event stop <...>) (cut call-with-rulebook rulebook make-stream))))
    (define (search)
      (guard (error ((and (search-limit-error? error) (eq? (search-limit-error-limit error) 'steps))
                     (stop 'steps)))
        (call-with-limits (lambda () (stream->list stream)) #:steps most-steps)))
    (let ((answers (call-catching search (cut stop 'error))))
      (if (and first-rule (null? rules))
          'not-first
          (make-outcome (map (match-lambda (((values) . entries) (cons values entries))) answers)
                        (reverse results) rules matched)))))

(define (make-runner readings)
  "A procedure (run calls unknowns [leader [exhaust?]]) for the query of CALLS, each (operator term
...).  It uses the rules READINGS as they stand, or with LEADER firing first, after the call of
`start': once, or as often as it can if EXHAUST?.  It returns an outcome, or else `not-first',
`error', `steps' or `time'."
  (define (rulebook-of rules) (make-rulebook (reverse rules)))
  ;; An equation is never stored, so its rules cannot wait.  It is posted last instead.
  (define (can-wait? reading) (every stored? (head-operators reading)))
  (define (variant reading awaited first-goal)
    (compile-variant reading #:head (and (can-wait? reading) awaited) #:first-goal first-goal))
  (define plain (delay (rulebook-of (map compile-variant readings))))
  (define gated (delay (map (cut variant <> (gate) #f) readings)))
  (define (led-by position exhaust?)
    (define leader (list-ref readings position))
    (define leading (variant leader (start) (and (not exhaust?) (gate))))
    (define-values (before after) (split-at (force gated) position))
    (rulebook-of (if (can-wait? leader)
                     `(,one-gate ,@before ,leading ,@(cdr after))
                     `(,one-gate ,leading ,@before ,@(cdr after)))))
  (define rulebooks (make-hash-table))
  (define (rulebook-for rule exhaust?)
    (let ((key (list (list-index (cut eq? <> rule) (map reading-rule readings)) exhaust?)))
      (or (hash-ref rulebooks key) (hash-set! rulebooks key (apply led-by key)))))
  (lambda* (calls unknowns #:optional leader exhaust?)
    (let* ((rule (and leader (reading-rule leader)))
           (rulebook (if rule (rulebook-for rule exhaust?) (force plain)))
           (calls (if exhaust? `(,@calls (,gate)) calls)))
      (call-patiently (cut run-calls rulebook calls unknowns rule) (const 'time)))))
