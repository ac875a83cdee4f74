;;; Lists of integers that all differ.
(define-module (chrkanren fd distinct)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd hall)
  #:use-module (chrkanren fd intervals)
  #:use-module (chrkanren fd lists)
  #:export (distinct no-repeats))

(define-constraint (distinct xs) #f
  #:documentation "The integers in XS all differ.  XS is a list of known length.")
(define-constraint (no-repeats xs) #f
  #:documentation "Fail if the known part of XS has an element twice, until XS has a known length.")

(define-constraint (forbid-aliases xs) #f)
(define-constraint (spread-values xs done) #f)
(define-constraint (count-values xs done) #f)

(define (without-taken-values xs)
  "Return the outcome of excluding each value in the vector XS from its variables."
  (let gather ((i (- (vector-length xs) 1)) (known '()) (count 0) (open '()))
    (if (>= i 0)
        (let ((x (vector-ref xs i)))
          (if (fixed? x)
              (gather (- i 1) (cons x known) (+ count 1) open)
              (gather (- i 1) known count (cons x open))))
        (let ((taken (domain-union-all known)))
          (if (< (domain-size taken) count)
              fail
              (let next ((open open) (outcome (if (>= (+ count 1) (vector-length xs)) succeed '())))
                (if (null? open)
                    outcome
                    (let* ((d (attribute-ref domain (car open))) (rest (domain-remove d taken)))
                      (next (cdr open)
                            (if (eq? rest d) outcome (acons (car open) rest outcome)))))))))))

(define-rules
  (forall fd-list-complete (xs) (forget (no-repeats xs)) (scheme list? xs))
  (forall fd-list-repeats (xs) (forget (no-repeats xs)) (scheme repeats? xs) => fail)

  ;; Counting looks at every domain, so it waits until all else is quiet.
  (forall fd-distinct (xs done) (forget (distinct xs))
    => (let ((row (list->vector xs)))
         (conj (whenever domain (on aliasing xs) 0 done (forbid-aliases xs))
               (whenever domain (on fixing xs) 2 done (spread-values row done))
               (whenever domain (on any-change xs) 3 done (count-values row done)))))
  (forall fd-forbid-aliases (xs) (forget (forbid-aliases xs)) => (if (repeats? xs) fail succeed))
  (forall fd-spread-values (xs done) (forget (spread-values xs done))
    => (narrow-each (without-taken-values xs) done))
  (forall fd-count-values (xs done) (forget (count-values xs done))
    => (narrow-each (apply-hall xs) done)))
