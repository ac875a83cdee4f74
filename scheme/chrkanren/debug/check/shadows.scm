;;; Rules that earlier rules keep from firing, in the order in which the engine tries them.
(define-module (chrkanren debug check shadows)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check reading)
  #:use-module ((chrkanren engine) #:select (fail))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (shadows-of may-fire-unbound?))

(define (always-fails? reading)
  (match (reading-body reading)
    (('conj ('quote goal) . _) (eq? goal fail))
    (_ #f)))

(define (interrupts? reading operators)
  "Whether READING may run goals while one of OPERATORS is in the store, and has rules yet to try."
  (and (not (empty-body? reading))
       (not (always-fails? reading))
       (any (lambda (head) (and (not (head-forgets? head)) (memq (head-operator head) operators)))
            (reading-heads reading))))

(define (rivals reading earlier)
  "Those of EARLIER that, if they match some of READING's constraints, leave it no chance."
  (filter-map (lambda (rival count)
                (and (lset<= eq? (head-operators rival) (head-operators reading))
                     (or (not (propagation? rival)) (always-fails? rival))
                     (or (= (length (reading-heads rival)) (length (reading-heads reading)))
                         (not (any (cut interrupts? <> (head-operators rival))
                                   (take earlier count))))
                     rival))
              earlier (iota (length earlier) 1)))

(define (taker rivals state)
  (define (try thunk)
    (attempt thunk (match-lambda ((and cause ('split . _)) (abandon cause)) (_ #f))))
  (find (lambda (rival) (any (cut any-firing <> state try (const #t)) (both-ways-round rival)))
        rivals))

(define (shadows-of reading earlier)
  "Those of the readings EARLIER that between them take whatever READING would, or #f if there is
something that they leave.  The list is empty if its own guards never hold."
  (define candidates (rivals reading earlier))
  (define takers '())
  (define (judge state firing)
    (match (taker candidates state)
      (#f "it fires")
      (rival (set! takers (cons rival takers)) #f)))
  (and (null? (open-cases (lone-overlap reading) judge 1))
       (filter (cut memq <> takers) earlier)))

(define (may-fire-unbound? reading slot earlier)
  "Whether READING is known to fire in some case where its variable SLOT is a logic variable."
  (define candidates (rivals reading earlier))
  (define fires "it fires")
  (define (judge state firing)
    (and (ask-kind (assv-ref (firing-environment firing) slot) '(variable))
         (not (taker candidates state))
         fires))
  (match (open-cases (lone-overlap reading) judge 1)
    (((reason . _)) (eq? reason fires))
    (() #f)))
