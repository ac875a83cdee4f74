;;; Labelling when an answer is made.
;;;
;;; Every value is tried for the variables that an answer shows, and then for those that a
;;; constraint links to an unknown part of it.  The others cannot change the answer, so it is
;;; enough that they have some values.  Other rules see `reifying' again when all that is done.
(define-module (chrkanren fd answers)
  #:use-module (chrkanren)
  #:use-module (chrkanren fd choice)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd labelling)
  #:use-module (chrkanren fd lists)
  #:use-module (chrkanren rules)
  #:export (label-all))

(define-constraint (label-all) #f
  #:documentation "Give every variable of the branch a value.  One with infinitely many raises.")
(define-constraint (none-unknown) #f)
(define-constraint (label-linked answer) #f)
(define-constraint (label-linked-from root answer done) #f)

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

  (forall fd-answer (answer x who) (forget (reifying answer)) (unknown x who)
    => (label (term-variables answer) first-fail '(careful 1) (label-linked answer)))

  (forall fd-ground-answer (answer) (forget (label-linked answer)) (scheme ground-term? answer)
    => (onceo (conj (label-all) (reifying answer))))
  (forall fd-open-answer (answer xs done root) (forget (label-linked answer))
    => (linked-variables answer xs)
       (tournament first-fail xs done root)
       (label-linked-from root answer done))
  (forall fd-label-linked (root answer done) (forget (label-linked-from root answer done))
    => (let ((x (best-variable root)))
         (conj (== done #t)
               (if x
                   (try-values x '(careful 1) (label-linked answer))
                   (conj (onceo (label-all)) (reifying answer))))))

  (forall fd-no-list (answer rest xs who proceed) (reifying answer)
    (awaited-list rest xs who proceed)
    => (scm-error 'misc-error who "the list of variables never became known: ~S" (list xs) #f)))
