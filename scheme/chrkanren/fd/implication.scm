;;; What an answer of a table says about its variables, for #:subsume?.
;;;
;;; If some values of the hidden variables retire every propagator and narrow nothing else, the
;;; answer is just its domains.  Otherwise it is the set of its solutions, if they are few.
(define-module (chrkanren fd implication)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd choice)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd labelling)
  #:use-module (chrkanren implication)
  #:use-module ((chrkanren minikanren) #:select (conda condu))
  #:use-module (chrkanren rules)
  #:use-module (chrkanren search)
  #:use-module (srfi srfi-1))

(define most-tuples 4096)

(define (provided true?) (if true? succeed fail))
(define (domain-of x) (attribute-ref domain x))
(define (own-entries entries) (filter (lambda (entry) (eq? (car entry) domain)) entries))
(define (demon-entry? entry) (> (length entry) 3))

(define (domain-variables entries)
  (map second (remove demon-entry? (own-entries entries))))

(define (inside? x d)
  (if (eq? d truths)
      (or (boolean? x) (and (var? x) (eq? (domain-of x) truths)))
      (and (declared? x) (zero? (domain-size (domain-remove (domain-of x) d))))))

(define (all-inside xs ds)
  (project (xs) (provided (every inside? xs ds))))

;;; Domains alone

(define (fix-harmlessly hidden xs ds)
  "Bind each of HIDDEN to one of its bounds, if that leaves XS with the domains DS."
  (define (fix x bound)
    (project (x)
      (let ((n (and (declared? x) (bound (domain-of x)))))
        (if (exact-integer? n)
            (conj (== x n) (project (xs) (provided (equal? (map domain-of xs) ds))))
            fail))))
  (apply conj
         (map (lambda (x) (condu ((fix x domain-min)) ((fix x domain-max)) (succeed))) hidden)))

(define (no-demons xs)
  (fresh (entries)
    (residual-constraints xs entries)
    (project (entries) (provided (not (any demon-entry? (own-entries entries)))))))

;;; Solutions

(define (solutions xs hidden tuples)
  (findallo xs (label xs first-fail '(step 1) (onceo (label hidden first-fail '(step 1) succeed)))
            tuples))

(define (among tuples)
  "Return a relation: each solution for a list of variables with finite domains is one of TUPLES."
  (let ((known (make-hash-table)))
    (for-each (lambda (tuple) (hash-set! known (object->string tuple) #t)) tuples)
    (lambda (xs)
      (fresh (linked found)
        (linked-variables xs linked)
        (project (xs linked) (solutions xs linked found))
        (project (found)
          (provided (every (lambda (tuple) (hash-ref known (object->string tuple))) found)))))))

(define (summarise-with xs hidden test)
  (define ds (map domain-of xs))
  (define (domains-test rename) (all-inside (rename xs) ds))
  (define (tuples-test tuples)
    (let ((check (among tuples)))
      (lambda (rename) (conj (domains-test rename) (check (rename xs))))))
  (define few?
    (and (every finite-variable? (append xs hidden))
         (<= (apply * (map domain-size ds)) most-tuples)))
  (conda ((conj (fix-harmlessly hidden xs ds) (no-demons xs)) (== test domains-test))
         ((provided few?)
          (fresh (tuples)
            (solutions xs hidden tuples)
            (project (tuples) (== test (tuples-test tuples)))))))

(define (summarise variables test)
  (fresh (entries)
    (residual-constraints variables entries)
    (project (variables entries)
      (let ((all (domain-variables entries)) (shown? (lambda (x) (memq x variables))))
        (summarise-with (filter shown? all) (remove shown? all) test)))))

(register-implication! (list domain unknown) summarise)
