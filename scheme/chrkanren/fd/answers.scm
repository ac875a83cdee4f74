;;; Labelling when an answer is made.
;;;
;;; Every value is tried for the variables that an answer shows, and then for those that a
;;; constraint links to an unknown part of it.  Next come the observed variables: those in the
;;; constraints of other solvers, whose rules may pass their values on.  The rest cannot change the
;;; answer, so it is enough that they have some values.  Other rules see `reifying' again when all
;;; that is done.
(define-module (chrkanren fd answers)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren fd answer-log)
  #:use-module (chrkanren fd choice)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd labelling)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren rules)
  #:use-module ((chrkanren search) #:select (deciding failso))
  #:use-module (srfi srfi-1)
  #:export (label-all acceptable))

(define-constraint (label-all) #f
  #:documentation "Give every variable of the branch a value.  One with infinitely many raises.")
(define-constraint (none-unknown) #f)
(define-constraint (note-unbounded unbounded?) #f)
(define-constraint (label-linked answer) #f)
(define-constraint (label-linked-from root answer done) #f)

(define-constraint (label-hidden answer log) #f)
(define-constraint (list-may-come) #f)

(define (ground-term? term)
  (null? (term-variables term)))

(define any-variable (const #t))

(define-rules
  (forall fd-label-all (x who) (forget (label-all)) (unknown x who)
    => (label-such any-variable (none-unknown)))
  (forall fd-all-labelled () (forget (label-all)))
  (forall fd-no-domain (x who) (forget (none-unknown)) (unknown x who)
    => (scm-error 'misc-error who "a variable never got a finite domain; give it one with infd"
                  '() #f))
  (forall fd-none-unknown () (forget (none-unknown)))

  (forall fd-decide (unbounded? x who) (forget (deciding unbounded?)) (unknown x who)
    => (label-such any-variable (note-unbounded unbounded?)))
  (forall fd-unbounded (unbounded? x who) (forget (note-unbounded unbounded?)) (unknown x who)
    => (== unbounded? #t))

  (forall fd-answer (answer x who) (forget (reifying answer)) (unknown x who)
    => (label (term-variables answer) first-fail '(careful 1) (label-linked answer)))

  (forall fd-ground-answer (answer) (forget (label-linked answer)) (scheme ground-term? answer)
    => (label-hidden answer #f))
  (forall fd-open-answer (answer xs done root) (forget (label-linked answer))
    => (linked-variables answer xs)
       (tournament first-fail xs done root)
       (label-linked-from root answer done))
  (forall fd-label-linked (root answer done) (forget (label-linked-from root answer done))
    => (let ((x (best-variable root)))
         (conj (== done #t)
               (if x
                   (try-values x '(careful 1) (label-linked answer))
                   (label-hidden answer #f)))))

  (forall fd-list-may-come (rest xs who proceed) (list-may-come)
    (forget (awaited-list rest xs who proceed)))
  (forall fd-no-list (answer rest xs who proceed) (reifying answer)
    (awaited-list rest xs who proceed)
    => (scm-error 'misc-error who "the list of variables never became known: ~S" (list xs) #f)))

(define (acceptable)
  "Return a goal, which leaves no trace: the rules on `reifying' accept the branch as it stands."
  (failso (failso (conj (list-may-come) (reifying '())))))

;;; Hidden variables
;;;
;;; Many values of the observed variables may give one answer, so a log of the answers is kept from
;;; the first such variable on.  Until then LOG is #f.

(define-constraint (find-observed answer stored xs) #f)
(define-constraint (label-observed xs answer log) #f)
(define-constraint (conclude answer log) #f)
(define-constraint (unless-complete log) #f)

(define (nearest-linked term xs)
  (fresh (linked)
    (linked-variables term linked)
    (project (linked) (== xs (cond ((find finite-variable? linked) => list) (else '()))))))

(define-rules
  (forall fd-label-hidden (answer log x who stored xs) (forget (label-hidden answer log))
    (unknown x who)
    => (stored-variables (solver-constraints) stored)
       (find-observed answer stored xs)
       (label-observed xs answer log))
  (forall fd-none-hidden (answer log) (forget (label-hidden answer log))
    => (label-observed '() answer log))

  (forall fd-find-observed (answer stored xs) (forget (find-observed answer stored xs))
    => (let ((finite (filter finite-variable? (term-variables (cons answer stored)))))
         (if (or (pair? finite) (null? stored))
             (== xs finite)
             (nearest-linked (cons answer stored) xs))))

  (forall fd-none-observed (answer log) (forget (label-observed '() answer log))
    => (onceo (label-all)) (conclude answer log))
  (forall fd-start-log (xs answer before) (forget (label-observed xs answer #f))
    => (answer-so-far answer before)
       (project (before) (label-observed xs answer (make-answer-log before))))
  (forall fd-label-observed (xs answer log done) (forget (label-observed xs answer log))
    => (whenever domain (on any-change xs) immediate done (unless-complete log))
       (label xs first-fail '(careful 1) (conj (== done #t) (label-hidden answer log))))
  (forall fd-unless-complete (log) (forget (unless-complete log))
    => (if (answer-log-complete? log) fail succeed))

  (forall fd-conclude (answer) (forget (conclude answer #f)) => (reifying answer))
  (forall fd-conclude-if-new (answer log after) (forget (conclude answer log))
    => (reifying answer)
       (answer-so-far answer after)
       (project (after) (if (log-answer! log after) succeed fail))))
