;;; The search for a witness: a query for which the engine gives two different results.
(define-module (chrkanren debug check witnesses)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check instances)
  #:use-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check results)
  #:use-module (chrkanren debug check states)
  #:use-module (chrkanren debug check terms)
  #:use-module (chrkanren debug check trials)
  #:use-module ((chrkanren engine) #:select (== operator? reifying))
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (witness-of-rules witness-of-goals))

;; In one case: queries on which the rules do not fire, and queries on which they agree.
(define most-misses 300)
(define most-agreements 12)

(define (differ? a b)
  (call-patiently (lambda () (not (same-results? (outcome-results a) (outcome-results b))))
                  (const #f)))

(define (repeatable? outcome run-again)
  "False of a run whose bodies make new names or read a counter, and so differ for that alone."
  (let ((again (run-again)))
    (and (outcome? again) (not (differ? outcome again)))))

;;; Queries

(define (inspected-slots reading)
  "The slots whose values READING gives to Scheme."
  (define (inspected expression)
    (match expression
      ((or ('closure . _) ('project _) ('call _ (not ('quote (? operator?))) . _))
       (slots-in (list expression)))
      (('if test . branches) (append (slots-in (list test)) (append-map inspected branches)))
      (_ (append-map inspected (subexpressions expression)))))
  (append (guard-slots (guards-of reading 'ground 'scheme)) (inspected (reading-body reading))))

(define (call-with-query overlap case proceed)
  "Call (PROCEED marks items firings) on the parts of the query for OVERLAP in CASE."
  (parameterize ((current-case case))
    (call-with-results
     (lambda ()
       (define-values (items firings) (instantiate overlap))
       (proceed (delete-duplicates (append-map needed-marks firings))
                (remove (lambda (item) (eq? (item-operator item) reifying)) items)
                firings)))))

(define (item->call item) (cons (item-operator item) (item-arguments item)))
(define (query-calls marks items) (append marks (map item->call items)))

(define (unknowns-to-try overlap case)
  (call-with-query overlap case
    (lambda (marks items firings)
      (let ((inspected (unknowns-in
                        (map (lambda (firing)
                               (map (cut assv-ref (firing-environment firing) <>)
                                    (inspected-slots (firing-reading firing))))
                             firings))))
        (filter (lambda (unknown) (or (memq unknown inspected) (bound? unknown)))
                (unknowns-in (query-calls marks items)))))))

(define (all-numbers overlap case)
  "CASE with a number for each unknown that can have one."
  (let ((unknowns (call-with-query overlap case
                    (lambda (marks items _) (unknowns-in (query-calls marks items))))))
    (fold (lambda (unknown n case) (or (assume-equal case unknown n) case))
          case unknowns (iota (length unknowns) 1))))

(define (search overlap case try)
  "The first witness that (TRY marks items firings) returns for an instance of OVERLAP in CASE, or
else why there is none.  TRY returns `agree', or what the runner does, if it has none."
  (define misses 0)
  (define agreements 0)
  (define trouble #f)
  (let/ec return
    (define (visit instance retry?)
      (match (call-with-query overlap instance try)
        ('not-first (set! misses (+ misses 1)))
        ('agree (set! agreements (+ agreements 1)))
        ('error (set! misses (+ misses 1))
                (when retry? (visit (all-numbers overlap instance) #f)))
        ('steps (set! trouble 'steps) (set! agreements (+ agreements 3)))
        ('time (return 'time))
        (witness (return witness)))
      (or (>= misses most-misses) (>= agreements most-agreements)))
    (any-instance case (unknowns-to-try overlap case) (values-for overlap) (cut visit <> #t))
    trouble))

(define (values-for overlap) (small-values (overlap-readings overlap)))

;;; Two rules

(define (orders marks items firing)
  "Ways to post a query so that FIRING's constraints are the newest, which the engine tries first."
  (let* ((own (filter (cut memq <> items) (firing-items firing)))
         (others (lset-difference eq? items own)))
    (map (lambda (own)
           (define-values (stored passing)
             (partition (compose stored? item-operator) (append others own)))
           `(,@(query-calls marks stored) (,start) ,@(map item->call passing)))
         (if (> (length own) 1) (list own (reverse own)) (list own)))))

(define (witness-of-rules run overlap case)
  "Return (rules calls unknowns usual (reading . outcome) (reading . outcome)), where USUAL is what
the query gives as the rules stand.  If there is none, return #f, `steps' or `time'."
  (define (try marks items firings)
    (define calls (query-calls marks items))
    (define unknowns (unknowns-in calls))
    (let/ec return
      (define (runs firing)
        (define reading (firing-reading firing))
        (define (trial order exhaust?)
          (let* ((again (cut run order unknowns reading exhaust?))
                 (outcome (again)))
            (cond ((outcome? outcome) (list (list reading outcome again)))
                  ((and exhaust? (not (eq? outcome 'time))) '())
                  (else (return outcome)))))
        (let ((orders (orders marks items firing)))
          (append (append-map (cut trial <> #f) orders)
                  (if (propagation? reading) (trial (car orders) #t) '()))))
      (define (telling? a b)
        (match (list a b)
          (((reading-a outcome-a again-a) (reading-b outcome-b again-b))
           (and (not (and (eq? reading-a reading-b)
                          (equal? (outcome-matched outcome-a) (outcome-matched outcome-b))))
                (differ? outcome-a outcome-b)
                (repeatable? outcome-a again-a)
                (repeatable? outcome-b again-b)
                `(rules ,calls ,unknowns ,(run calls unknowns)
                        (,reading-a . ,outcome-a) (,reading-b . ,outcome-b))))))
      (match (map-in-order runs firings)
        ((lefts rights) (or (any (lambda (a) (any (cut telling? a <>) rights)) lefts) 'agree)))))
  (search overlap case try))

;;; A rule and a binding

(define (witness-of-goals run overlap case)
  "Return (goals unknowns (calls . outcome) (calls . outcome)), for a query on one rule whose result
depends on whether an equation comes first or last.  If there is none, return #f or `time'."
  (define values (take (values-for overlap) 14))
  (define (try marks items firings)
    (define calls (query-calls marks items))
    (define rule (reading-rule (firing-reading (car firings))))
    (define (telling? equation)
      (let* ((orders (list (cons equation calls) (append calls (list equation))))
             (unknowns (unknowns-in (cadr orders)))
             (agains (map (lambda (order) (cut run order unknowns)) orders))
             (outcomes (map (lambda (again) (again)) agains)))
        (cond ((memq 'time outcomes) 'time)
              (else (and (every outcome? outcomes)
                         (any (lambda (outcome) (memq rule (outcome-rules outcome))) outcomes)
                         (apply differ? outcomes)
                         (every repeatable? outcomes agains)
                         `(goals ,unknowns ,@(map cons orders outcomes)))))))
    (define unknowns (unknowns-in calls))
    (or (any (lambda (unknown)
               (any (lambda (value) (telling? (list == unknown value)))
                    (append values (cdr (memq unknown unknowns)))))
             unknowns)
        (if (null? unknowns) 'not-first 'agree)))
  (search overlap case try))
