;;; Variables that stand where a name must.
;;;
;;; A constraint waits for such a name.  A name that is new would satisfy `hasho', except in the
;;; cases that these rules settle by trying the few names that could.
(define-module (chrkanren nominal unknown-names)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal absence)
  #:use-module (chrkanren nominal classes)
  #:use-module (chrkanren nominal equality)
  #:use-module (chrkanren nominal freshness)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal swapping)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module ((chrkanren search) #:select (failso))
  #:use-module (srfi srfi-1))

(define-constraint (unknown-name x) #f)

(define (among x names then otherwise)
  "Return the goal that X is one of NAMES and THEN holds, or is none and OTHERWISE holds."
  (fold-right (lambda (name rest) (disj (conj (== x name) then) (conj (=/= x name) rest)))
              otherwise names))

(define (binders-above x term)
  "Return the names of the ties around an occurrence of X in TERM that X does not bind, or #f."
  (define memo (make-memo))
  (define (enter term)
    (if (tie? term)
        (and (not (eq? (tie-name term) x))
             (and=> (visit (tie-body term)) (lambda (names) (cons (tie-name term) names))))
        (any visit (or (term-parts term) '()))))
  (define (visit term)
    (cond ((eq? term x) '())
          ((or (nom? term) (atom? term)) #f)
          (else (remembered memo term () '() (enter term)))))
  (visit term))

(define (image-of-name y π x)
  "Return the goal that Y is π·X, where X is an unknown name."
  (among x (map car π) (permuted y π x) (== y x)))

(define-rules
  (forall nominal-name-in-own-term (x term) (forget (hasho x term)) (scheme binders-above x term)
    => (among x (binders-above x term) (hasho x term) fail))

  (forall nominal-hash-waits (x term) (hasho x term) => (unknown-name x))
  (forall nominal-ties-wait (a s b t) (tied a s b t) => (unknown-name a) (unknown-name b))
  (forall nominal-avoid-waits (x body names) (avoid-under x body names) => (unknown-name x))
  (forall nominal-absence-waits (part x body) (absent-under part x body) => (unknown-name x))

  (forall nominal-name-known (x) (forget (unknown-name x)) (ground (const #t) x))
  (forall nominal-name-twice (x) (unknown-name x) (forget (unknown-name x)))

  (forall nominal-name-number (x) (unknown-name x) (numbero x) => fail)
  (forall nominal-name-string (x) (unknown-name x) (stringo x) => fail)
  (forall nominal-name-symbol (x) (unknown-name x) (symbolo x) => fail)
  (forall nominal-name-type (x) (unknown-name x) (scheme variable-type x)
    => (let ((type (variable-type x))) (failso (failso (fresh-nom (a) (type a))))))

  (forall nominal-name-is-root (y π x) (unknown-name x) (forget (image y π x))
    => (image-of-name y π x))
  (forall nominal-name-is-member (y π x) (unknown-name y) (forget (image y π x))
    => (image-of-name x (inverse π) y)))
