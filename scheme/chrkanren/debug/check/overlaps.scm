;;; Overlaps: the most general queries on which one rule, or two that share constraints, can fire.
(define-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check marks)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check states)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (== =/=))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-26)
  #:export (overlap-size overlap-readings overlap-case lone-overlap overlaps critical-overlaps
            both-ways-round instantiate open-cases))

(define-record-type <overlap>
  (make-overlap calls sides case)
  overlap?
  (calls overlap-calls)                 ;each is (operator term ...)
  (sides overlap-sides)                 ;(reading environment position ...) for each rule
  (case overlap-case))

(define (overlap-size overlap) (length (overlap-calls overlap)))
(define (overlap-readings overlap) (map car (overlap-sides overlap)))

(define (query-environment reading)
  (let ((given (append (head-slots reading) (guard-slots (guards-of reading '===)))))
    (new-environment reading (cut memv <> given))))

(define (head-call head environment)
  (cons (head-operator head) (head-terms head environment)))

(define (lone-overlap reading)
  (let* ((environment (query-environment reading))
         (calls (map (cut head-call <> environment) (reading-heads reading))))
    (make-overlap calls `((,reading ,environment ,@(iota (length calls)))) any-case)))

(define (overlaps first second wanted?)
  "The overlaps of two readings, smallest first.  (WANTED? shared) picks them by the pairs of
heads that share a constraint."
  (match-let ((($ <overlap> first-calls (first-side) _) (lone-overlap first))
              (environment (query-environment second))
              (count (length (reading-heads first))))
    (stable-sort
     (let place ((heads (reading-heads second)) (calls first-calls) (positions '()) (shared '())
                 (case any-case))
       (match heads
         (() (if (wanted? shared)
                 (list (make-overlap calls
                                     `(,first-side (,second ,environment ,@(reverse positions)))
                                     case))
                 '()))
         ((head . heads)
          (let ((call (head-call head environment)))
            (append
             (append-map (lambda (position other)
                           (match (and (not (memv position positions))
                                       (assume-equal case call (list-ref calls position)))
                             (#f '())
                             (case (place heads calls (cons position positions)
                                          (acons other head shared) case))))
                         (iota count) (reading-heads first))
             (place heads (append calls (list call)) (cons (length calls) positions)
                    shared case))))))
     (lambda (a b) (< (overlap-size a) (overlap-size b))))))

(define (both-ways-round reading)
  "READING in each way that the engine reads it: a head on `==' or `=/=' is symmetric."
  (map (cut with-heads reading <>)
       (fold-right (lambda (head rests)
                     (append (map (cut cons head <>) rests)
                             (if (memq (head-operator head) (list == =/=))
                                 (map (cut cons (make-head (head-forgets? head) (head-operator head)
                                                           (reverse (head-patterns head)))
                                           <>)
                                      rests)
                                 '())))
                   '(()) (reading-heads reading))))

(define (critical-overlaps first second)
  "The overlaps in which one of two firings takes a constraint that the other needs."
  (define (critical? shared)
    (and (any (match-lambda ((a . b) (or (head-forgets? a) (head-forgets? b)))) shared)
         (not (= (count (match-lambda ((a . b) (eq? a b))) shared)
                 (length (reading-heads first))))))
  (cond ((not (any (cut memq <> (head-operators first)) (head-operators second))) '())
        ((eq? first second) (overlaps first second critical?))
        (else (append-map (cut overlaps first <> critical?) (both-ways-round second)))))

(define (instantiate overlap)
  "The items of OVERLAP and its firings, in the present case."
  (let* ((bindings (case-bindings (current-case)))
         (items (map (lambda (call origin)
                       (make-item (car call) (resolve (cdr call) bindings) origin))
                     (overlap-calls overlap) (iota (overlap-size overlap)))))
    (values items
            (map (match-lambda
                   ((reading environment . positions)
                    (make-firing reading (map (cut list-ref items <>) positions)
                                 (resolve environment bindings))))
                 (overlap-sides overlap)))))

(define (enter-overlap overlap proceed)
  "Call (PROCEED state firing ...) on OVERLAP in the present case, or return #f if a guard fails."
  (define-values (items firings) (instantiate overlap))
  (let next ((pending firings) (marks '()))
    (match pending
      (() (and (satisfiable? marks) (apply proceed (make-state (reverse items) marks) firings)))
      ((firing . rest)
       (and=> (assume-guards firing) (lambda (more) (next rest (append marks more))))))))

(define most-cases 500)

(define (open-cases overlap judge wanted)
  "Call (JUDGE state firing ...) in each case where the guards of OVERLAP hold and raise no error.
It returns #f if all is well there, or else a reason.  Return the first WANTED (reason . case)."
  (define (try)
    (attempt (lambda () (enter-overlap overlap judge))
             (match-lambda (('split cases _) cases) (('give-up reason) reason) (('raises) #f))))
  (call-with-results
   (lambda ()
     (let next ((cases (list (overlap-case overlap))) (budget most-cases) (open '()))
       (cond ((or (null? cases) (= (length open) wanted)) (reverse open))
             ((zero? budget) (reverse (acons "it has too many cases" (overlap-case overlap) open)))
             (else
              (match (parameterize ((current-case (car cases))) (call-patiently try (const 'late)))
                (#f (next (cdr cases) (- budget 1) open))
                ('late (reverse (acons "it reached the limit of time" (car cases) open)))
                ((? list? narrower) (next (append narrower (cdr cases)) (- budget 1) open))
                (reason (next (cdr cases) (- budget 1) (acons reason (car cases) open))))))))))
