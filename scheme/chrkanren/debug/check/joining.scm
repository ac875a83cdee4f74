;;; Showing that the two firings of an overlap can lead to the same states, in any larger query.
;;;
;;; There, a propagation may have fired on the overlap's constraints already, so a join cannot count
;;; on it (Abdennadher).  For a rule that is idempotent, there are two cases: it has not fired, and
;;; now may; or it has, and what it posts is absorbed if it is posted again.  Which such rules have
;;; fired then makes no difference to a result, and only the history of the others is compared.
(define-module (chrkanren debug check joining)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check marks)
  #:use-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check results)
  #:use-module (chrkanren debug check states)
  #:use-module (chrkanren debug check terms)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-26)
  #:export (make-joiner always? state->result state-unknowns new-items))

(define most-firings 200)
(define most-unfoldings 3)

(define (with-questions prove)
  "The value of (PROVE try), where TRY passes over a thunk that is abandoned.  If that value is #f,
and an answer to one of their questions might have helped, split the case."
  (define question #f)
  (define (try thunk)
    (attempt thunk (match-lambda
                     (('split cases #t) (unless question (set! question cases)) #f)
                     (_ #f))))
  (or (prove try) (and question (split question #t))))

(define (always? overlap holds?)
  "Whether (HOLDS? try state firing ...) in every case of OVERLAP."
  (define (judge . arguments)
    (and (not (with-questions (lambda (try) (apply holds? try arguments)))) "it does not hold"))
  (null? (open-cases overlap judge 1)))

;;; States as results

(define (call-of item state) (cons (item-operator item) (in-state (item-arguments item) state)))

(define (new-items before after) (lset-difference eq? (state-store after) (state-store before)))

(define (state-unknowns state)
  (unknowns-in (cons (map (cut call-of <> state) (state-store state)) (marks-of state))))

(define (state->result state unknowns counted)
  "STATE as a result, with the values of UNKNOWNS, and the history of the readings COUNTED."
  (define counted-operators (append-map head-operators counted))
  (define labels
    (map (lambda (item)
           (cons item (and (memq (item-operator item) counted-operators)
                           (or (item-origin item) (local-unknown 'item)))))
         (state-store state)))
  (define (labelled token)
    (match token
      ((reading . items)
       (and (memq reading counted)
            (every (cut assq <> labels) items)
            (cons (list-index (cut eq? reading <>) counted)
                  (map (cut assq-ref labels <>) items))))))
  (let* ((values (in-state unknowns state))
         (items (append (map (match-lambda ((item . label) (cons label (call-of item state))))
                             labels)
                        (filter-map labelled (state-history state))))
         (marks (marks-of state))
         (shown (unknowns-in (list values items (filter constant? (unknowns-in marks))))))
    (list values items (residue marks shown))))

;;; Running a side

;; What is known about propagations on the constraints of the overlap.
(define-record-type <past>
  (make-past unfired absorbed)
  past?
  (unfired past-unfired)                ;tokens
  (absorbed past-absorbed))             ;items

(define (same-token? a b) (list= eq? a b))

(define (may-fire? firing state past)
  (let ((token (firing-token firing)))
    (or (not (propagation? (firing-reading firing)))
        (and (not (member token (state-history state) same-token?))
             (or (not (every item-origin (firing-items firing)))
                 (member token (past-unfired past) same-token?))))))

(define (advance firing state past)
  "The states that FIRING leads to, less what is known to be absorbed."
  (define (without-absorbed next)
    (let ((absorbed (map (cut call-of <> next) (past-absorbed past))))
      (with-store next (remove (lambda (item)
                                 (and (not (memq item (state-store state)))
                                      (member (call-of item next) absorbed)))
                               (state-store next)))))
  ;; A rule that forgets may be posting the very constraint that is to absorb the others.
  (map (if (propagation? (firing-reading firing)) without-absorbed identity) (fire firing state)))

(define (settle readings states past try on-limit)
  "The states that STATES lead to, when READINGS fire for as long as they are known to apply."
  (define (step state)
    (let ((operators (map item-operator (state-store state))))
      (any (lambda (reading)
             (and (every (lambda (head) (memq (head-operator head) operators))
                         (reading-heads reading))
                  (any-firing reading state try
                              (lambda (firing)
                                (and (may-fire? firing state past) (advance firing state past))))))
           readings)))
  (let next ((pending states) (done '()) (budget most-firings))
    (cond ((null? pending) done)
          ((zero? budget) (on-limit) (append pending done))
          ((step (car pending))
           => (lambda (states) (next (append states (cdr pending)) done (- budget 1))))
          (else (next (cdr pending) (cons (car pending) done) budget)))))

(define (unfold-relations state try)
  (define (unfolded item state) (or (try (lambda () (unfold-relation item state))) (list state)))
  (fold (lambda (item states) (append-map (cut unfolded item <>) states))
        (list state)
        (filter relation-item? (state-store state))))

(define (sides-meet? left right settle unfold describe)
  "Whether the sets of states LEFT and RIGHT come to be the same, as each is run a stage further."
  (let next ((left left) (right right) (lefts '()) (rights '()) (unfoldings 0) (settled? #f))
    (define (waiting? state) (any relation-item? (state-store state)))
    (let ((lefts (cons (map describe left) lefts)) (rights (cons (map describe right) rights)))
      (cond ((or (any (cut same-results? (car lefts) <>) rights)
                 (any (cut same-results? <> (car rights)) (cdr lefts)))
             #t)
            ((not settled?) (next (settle left) (settle right) lefts rights unfoldings #t))
            ((or (not (any waiting? (append left right))) (= unfoldings most-unfoldings)) #f)
            (else (next (append-map unfold left) (append-map unfold right) lefts rights
                        (+ unfoldings 1) #f))))))

(define (make-joiner readings idempotent)
  "A judge for `open-cases', for the program READINGS, of which the list IDEMPOTENT are so."
  (define-values (propagations others) (partition propagation? readings))
  (define counted (lset-difference eq? propagations idempotent))
  (define ordered (append others propagations))
  (lambda (start first second)
    (define limited? #f)
    (define unknowns (state-unknowns start))
    (define peak-tokens (map firing-token (list first second)))
    (define (meet? state past try)
      (sides-meet? (advance first state past) (advance second state past)
                   (cut settle ordered <> past try (lambda () (set! limited? #t)))
                   (cut unfold-relations <> try)
                   (cut state->result <> unknowns counted)))
    (define (other-propagations try)
      (let ((found '()))
        (define (collect! firing) (set! found (cons firing found)) #f)
        (for-each (cut any-firing <> start try collect!) idempotent)
        (remove (lambda (firing) (member (firing-token firing) peak-tokens same-token?)) found)))
    (define (meet-in-any-past? try)
      (let decide ((state start) (unfired peak-tokens) (absorbed '())
                   (open (other-propagations try)))
        (or (meet? state (make-past unfired absorbed) try)
            (match open
              (() #f)
              ((firing . open)
               (and (decide state (cons (firing-token firing) unfired) absorbed open)
                    (match (try (lambda () (fire firing state)))
                      (() #t)
                      ((fired) (decide (with-store fired (state-store state)) unfired
                                       (append (new-items state fired) absorbed) open))
                      (_ (decide state unfired absorbed open)))))))))
    (cond ((with-questions meet-in-any-past?) #f)
          (limited? (simple-format #f "it reached the limit of ~a steps" most-firings))
          (else "the two orders could not be shown to agree"))))
