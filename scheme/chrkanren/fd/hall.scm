;;; Hall's theorem: variables can all differ just when no k of them share fewer than k values.
;;;
;;; A matching finds such a set if there is one.  It is only sought when the sizes of the domains
;;; allow one, so a model with room to spare pays for a count.
(define-module (chrkanren fd hall)
  #:use-module (chrkanren)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (filter-hall))

;;; Sets as bits: bit i stands for the value of rank i in a universe, a list of intervals.

(define (domain->mask d universe)
  (let next ((runs (domain-intervals d)) (universe universe) (rank 0) (mask 0))
    (match runs
      (() mask)
      (((low . high) . rest)
       (match-let (((from . to) (car universe)))
         (if (< to low)
             (next runs (cdr universe) (+ rank (- to from) 1) mask)
             (next rest universe rank
                   (+ mask (ash (- (ash 2 (- high low)) 1) (+ rank (- low from)))))))))))

(define (highest-bit mask)
  (- (integer-length mask) 1))

(define (value-of-rank rank universe)
  (match-let ((((from . to) . rest) universe))
    (if (<= rank (- to from)) (+ from rank) (value-of-rank (- rank (- to from) 1) rest))))

(define (matchable? masks size)
  "Return true if each of MASKS can have a bit of its own, below SIZE.  This is Kuhn's algorithm."
  (let ((owners (make-vector size #f)) (free (- (ash 1 size) 1)) (unseen 0))
    (define (place! mask)
      (if (logtest mask free)
          (let ((bit (highest-bit (logand mask free))))
            (set! free (- free (ash 1 bit)))
            (vector-set! owners bit mask)
            #t)
          (let displace ()
            (and (logtest mask unseen)
                 (let ((bit (highest-bit (logand mask unseen))))
                   (set! unseen (- unseen (ash 1 bit)))
                   (if (place! (vector-ref owners bit))
                       (begin (vector-set! owners bit mask) #t)
                       (displace)))))))
    (every (lambda (mask) (set! unseen -1) (place! mask)) masks)))

(define (sole-owners xs masks universe)
  "Return the outcome of giving each value that fits only one of the positions XS to that one."
  (let tally ((rest masks) (offered 0) (contested 0))
    (if (pair? rest)
        (tally (cdr rest) (logior offered (car rest))
               (logior contested (logand offered (car rest))))
        (fold (lambda (x mask outcome)
                (let ((own (logand mask (- offered contested))))
                  (case (logcount own)
                    ((0) outcome)
                    ((1) (acons x (value-of-rank (highest-bit own) universe) outcome))
                    (else fail))))
              '() xs masks))))

;;; The count

(define (crowded-size counts n)
  "Return the greatest k below N such that more than k domains have k values or fewer, or #f.
Element k of COUNTS says how many have k."
  (let next ((k 0) (total 0) (found #f))
    (if (= k n)
        found
        (let ((total (+ total (vector-ref counts k))))
          (next (+ k 1) total (if (> total k) k found))))))

(define (filter-hall _ all)
  "The filter for domains from which the values among them have been excluded.  It fails on a set
that has too few values, and with none to spare it places those that fit only one variable."
  (let ((counts (make-vector (+ (vector-length all) 1) 0)))
    (let gather ((i (- (vector-length all) 1)) (open '()) (ds '()) (n 0) (largest 0))
      (cond ((< i 0) (apply-hall open ds n counts largest))
            ((fixed? (vector-ref all i)) (gather (- i 1) open ds n largest))
            (else
             (let* ((d (vector-ref all i)) (size (domain-size d)))
               (when (< size (vector-length counts))
                 (vector-set! counts size (+ (vector-ref counts size) 1)))
               (gather (- i 1) (cons i open) (cons d ds) (+ n 1) (larger largest size))))))))

(define (apply-hall open ds n counts largest)
  (define (masks ds values)
    (let ((universe (domain-intervals values)))
      (map (lambda (d) (domain->mask d universe)) ds)))
  (let ((crowded (crowded-size counts n))
        ;; With two that can take every value, no value fits just one.
        (values (and (<= largest n) (< (vector-ref counts n) 2) (domain-union-all ds))))
    (cond ((and values (<= (domain-size values) n))
           (let ((masks (masks ds values)))
             (if (or (not crowded) (matchable? masks (domain-size values)))
                 (sole-owners open masks (domain-intervals values))
                 fail)))
          (crowded
           (let* ((small (filter (lambda (d) (<= (domain-size d) crowded)) ds))
                  (values (domain-union-all small)))
             (if (matchable? (masks small values) (domain-size values)) '() fail)))
          (else '()))))
