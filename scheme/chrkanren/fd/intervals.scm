;;; Interval arithmetic on domains.  A bound is an exact integer or an infinity.
(define-module (chrkanren fd intervals)
  #:use-module (chrkanren domains)
  #:use-module (srfi srfi-1)
  #:re-export (interval domain-size domain-member? domain-intersection domain-remove domain-shift
               domain-union domain-union-all)
  #:export (empty? fixed? larger smaller multiply magnitudes either-sign nonzero-parts
            product-range quotient-range square-range root-range))

(define (empty? d)
  "Return true if the domain D has no value."
  (eq? (domain-size d) 0))

(define-inlinable (fixed? d)
  "Return true if D, the domain of a term, is the term's value."
  (exact-integer? d))

;; Guile multiplies in line only what it knows to be small.
(define-inlinable (small? n)
  (and (exact-integer? n) (< (- (ash 1 30)) n (ash 1 30))))

;; Scheme's `max', `min' and `*' would make an integer inexact beside an infinity.
(define-inlinable (larger a b) (if (< a b) b a))
(define-inlinable (smaller a b) (if (< a b) a b))
(define-inlinable (multiply a b)
  (cond ((and (small? a) (small? b)) (* a b))
        ((or (eq? a 0) (eq? b 0)) 0)
        (else (* a b))))

(define (either-sign d)
  "Return the domain of the values of D and their negations."
  (domain-union d (domain-negate d)))

(define (magnitudes d)
  "Return the domain of the absolute values of D."
  (domain-from (either-sign d) 0))

(define (nonzero-parts d)
  "Return the negative and the positive part of D, leaving out one that is empty."
  (remove empty? (list (domain-up-to d -1) (domain-from d 1))))

(define (corners operation a b)
  (list (operation (domain-min a) (domain-min b)) (operation (domain-min a) (domain-max b))
        (operation (domain-max a) (domain-min b)) (operation (domain-max a) (domain-max b))))

(define (hull lower upper a b)
  (interval (reduce smaller #f (corners lower a b)) (reduce larger #f (corners upper a b))))

(define (product-range a b)
  "Return an interval that holds each product of a value of A and one of B."
  (hull multiply multiply a b))

(define (in-the-limit divide)
  "Extend DIVIDE, a division of integers, to infinities."
  (define (sign n) (cond ((positive? n) 1) ((negative? n) -1) (else 0)))
  (lambda (n d)
    (cond ((inexact? d) (divide (sign n) (* 2 (sign d))))
          ((inexact? n) (* n (sign d)))
          (else (divide n d)))))

(define (quotient-range lower upper a b)
  "Return a domain that holds each quotient of a value of A by a nonzero value of B.  LOWER and
UPPER are the divisions that round its lower and its upper ends."
  (domain-union-all (map (lambda (part) (hull (in-the-limit lower) (in-the-limit upper) a part))
                         (nonzero-parts b))))

(define (square-range d)
  "Return a domain that holds the square of each value of D."
  (domain-union-all (cons (domain-intersection d 0)
                          (map (lambda (part) (product-range part part)) (nonzero-parts d)))))

(define (root-range d)
  "Return a domain that holds each integer whose square is in D."
  (define (root n)
    (if (inexact? n) n (call-with-values (lambda () (exact-integer-sqrt n)) (lambda (r _) r))))
  (cond ((negative? (domain-max d)) (interval 1 0))
        ((positive? (domain-min d))
         (either-sign (interval (+ (root (- (domain-min d) 1)) 1) (root (domain-max d)))))
        (else (either-sign (interval 0 (root (domain-max d)))))))
