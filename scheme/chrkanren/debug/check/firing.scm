;;; Matching and firing rules in a state with unknowns.  A rule fires there only if it does in every
;;; instance.  A firing is a rule's reading, the items for its heads, and its variables' values.
(define-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check marks)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check states)
  #:use-module (chrkanren debug check terms)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-firing firing-reading firing-items firing-environment firing-token forgotten-items
            new-environment head-terms assume-guards needed-marks any-firing fire))

(define-record-type <firing>
  (make-firing reading items environment)
  firing?
  (reading firing-reading)
  (items firing-items)
  (environment firing-environment))

(define (firing-token firing) (cons (firing-reading firing) (firing-items firing)))

(define (forgotten-items firing)
  (filter-map (lambda (head item) (and (head-forgets? head) item))
              (reading-heads (firing-reading firing)) (firing-items firing)))

(define (new-environment reading given?)
  "An unknown for each variable of READING.  It is local unless (GIVEN? slot)."
  (list-tabulate (reading-arity reading)
                 (lambda (slot)
                   (let ((name (slot-name reading slot)))
                     (cons slot (if (given? slot) (new-unknown name) (local-unknown name)))))))

(define (head-terms head environment)
  (evaluate-all (head-patterns head) environment))

;;; Guards

(define (guard-holds? guard environment entailed?)
  "Whether GUARD, which is no equation, holds.  (ENTAILED? mark) decides for a built-in constraint."
  (define (values-of terms) (evaluate-all terms environment))
  (match guard
    (((and kind (or 'ground 'scheme)) _ ((slots . terms) ...) test)
     (let ((arguments (values-of terms)))
       (and (or (eq? kind 'scheme)
                (not (any (lambda (term) (ask-kind term '(variable))) arguments)))
            (parameterize ((in-guard? #t))
              (holds? test (append (map cons slots arguments) environment))))))
    (('entailed _ operator . terms)
     ((on-equating))
     (entailed? (cons operator (values-of terms))))
    (('typed text operator . terms)
     (doubt! "the head ~s stops matching once its variable is bound, as (entailed ~s) would not"
             text text)
     (let ((arguments (values-of terms)))
       (and (ask-kind (car arguments) '(variable)) (entailed? (cons operator arguments)))))))

(define (assume-guards firing)
  "The built-in constraints that the guards of FIRING need, or #f if they fail in the present case."
  (define environment (firing-environment firing))
  (define marks '())
  (define (assume! mark) (set! marks (cons mark marks)) #t)
  (and (every (match-lambda
                (('=== _ a b) (insist-equal (evaluate a environment) (evaluate b environment)) #t)
                (guard (guard-holds? guard environment assume!)))
              (reading-guards (firing-reading firing)))
       (reverse marks)))

(define (needed-marks firing)
  "The built-in constraints that the guards of FIRING need, whether or not the others hold."
  (filter-map (match-lambda
                (((or 'entailed 'typed) _ operator . terms)
                 (attempt (lambda ()
                            (cons operator (evaluate-all terms (firing-environment firing))))
                          (const #f)))
                (_ #f))
              (reading-guards (firing-reading firing))))

;;; Matching

(define (any-firing reading state try proceed)
  "The first true value of (PROCEED firing), over the firings of READING in STATE.  Each piece of
work that may ask a question is a thunk given to TRY, which may pass over it by returning #f."
  (define environment (new-environment reading (const #f)))
  (define (own? unknown) (any (lambda (entry) (eq? (cdr entry) unknown)) environment))
  (define (same? a b) (and (constant? a) (constant? b) (ask-equal a b)))
  (define (entailed? mark) (entails? (marks-of state) mark))
  (define (match-guard guard bindings)
    (and bindings
         (let ((environment (resolve environment bindings)))
           (match guard
             (('=== _ a b)
              (unify (evaluate a environment) (evaluate b environment) bindings own? same?))
             (_ (and (guard-holds? guard environment entailed?) bindings))))))
  (define (finish items bindings)
    (and=> (fold match-guard bindings (reading-guards reading))
           (lambda (bindings)
             (proceed (make-firing reading (reverse items) (resolve environment bindings))))))
  (let next ((heads (reading-heads reading)) (items '()) (bindings '()))
    (match heads
      (() (try (lambda () (finish items bindings))))
      ((head . heads)
       (any (lambda (item)
              (and (eq? (item-operator item) (head-operator head))
                   (not (memq item items))
                   (and=> (try (lambda ()
                                 (unify (head-terms head environment)
                                        (in-state (item-arguments item) state)
                                        bindings own? same?)))
                          (lambda (bindings) (next heads (cons item items) bindings)))))
            (state-store state))))))

(define (fire firing state)
  "The states that FIRING leads to."
  (let ((reading (firing-reading firing)))
    (run-body (reading-body reading) (firing-environment firing)
              (if (propagation? reading)
                  (with-history state (cons (firing-token firing) (state-history state)))
                  (with-store state (lset-difference eq? (state-store state)
                                                     (forgotten-items firing)))))))
