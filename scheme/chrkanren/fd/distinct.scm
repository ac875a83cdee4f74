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

(define (filter-taken _ ds)
  "The filter that excludes each value in the vector DS from its other domains."
  (let gather ((i (- (vector-length ds) 1)) (known '()) (count 0))
    (cond ((< i 0)
           (let ((taken (domain-union-all known)))
             (if (< (domain-size taken) count)
                 fail
                 (without taken ds (if (>= (+ count 1) (vector-length ds)) succeed '())))))
          ((fixed? (vector-ref ds i)) (gather (- i 1) (cons (vector-ref ds i) known) (+ count 1)))
          (else (gather (- i 1) known count)))))

(define (without taken ds ending)
  (let next ((i 0) (outcome ending))
    (if (< i (vector-length ds))
        (let* ((d (vector-ref ds i)) (rest (if (fixed? d) d (domain-remove d taken))))
          (next (+ i 1) (if (eq? rest d) outcome (acons i rest outcome))))
        outcome)))

(define-rules
  (forall fd-list-complete (xs) (forget (no-repeats xs)) (scheme list? xs))
  (forall fd-list-repeats (xs) (forget (no-repeats xs)) (scheme repeats? xs) => fail)

  ;; Counting looks at every domain, so it waits until all else is quiet.
  (forall fd-distinct (xs done) (forget (distinct xs))
    => (let ((row (list->vector xs)))
         (conj (whenever domain (on aliasing xs) immediate done (forbid-aliases xs))
               (whenever domain (on fixing xs) ordinary done
                         (attribute-filter domain row filter-taken #f))
               (whenever domain (on any-change xs) slow done
                         (attribute-filter domain row filter-hall #f)))))
  (forall fd-forbid-aliases (xs) (forget (forbid-aliases xs)) => (if (repeats? xs) fail succeed)))
