;;; y = π·x: the term y is the term x with its names permuted.
;;;
;;; A permutation is pushed through the known part of a term at once, and each unknown in it gives
;;; way to a new variable of the same class.  So other rules never meet a suspended term.
(define-module (chrkanren nominal swapping)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal classes)
  #:use-module (chrkanren nominal freshness)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets ground)
  #:use-module (chrkanren sets membership)
  #:use-module (chrkanren sets terms)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:export (permuted class-type))

(define-constraint (permuted y π x)
  #:documentation "y = π·x")

(define (push y π term)
  "Return the goal that Y is π·TERM, where TERM is not a variable."
  (define xs (unknowns term))
  (define (equate ys)
    (let ((images (make-table)))
      (for-each (lambda (x y) (table-set! images x y)) xs ys)
      (== y (replace-leaves term (renamer π) (lambda (x) (table-ref images x))))))
  ;; The occurs check, since a permutation keeps the size of a term.
  (if (memq y xs)
      fail
      (let next ((xs xs) (ys '()))
        (if (null? xs)
            (equate (reverse ys))
            (fresh (y) (permuted y π (car xs)) (next (cdr xs) (cons y ys)))))))

;;; Open sets
;;;
;;; In {us | R} = π·{ts | R}, pushing π would move elements into R for ever.  So R is split into
;;; the images of us and ts that it holds, and a rest that π leaves as it is.

(define (open-tail term)
  "Return TERM if it is an unknown, its tail if it is an open set, and otherwise #f."
  (let ((tail (if (equality-rules-cover? term) (set-tail term) term)))
    (and (var? tail) tail)))

(define (with-orbits π terms proceed)
  "Return the goal (PROCEED images), where they are the list TERMS under every power of π."
  (let next ((left (apply lcm (map length (cycles π)))) (terms terms) (found '()))
    (if (= left 1)
        (proceed (append terms found))
        (fresh (images)
          (permuted images π terms)
          (project (images) (next (- left 1) images (append terms found)))))))

(define (split-tail us π ts tail)
  (define (unmoved? term)
    (and (null? (unknowns term)) (not (any (lambda (pair) (free-in? (car pair) term)) π))))
  (define (decide elements held rest)
    (if (null? elements)
        (conj (permuted (list->set (append us held)) π (list->set (append ts held)))
              (permuted rest π rest))
        (conde ((not-in (car elements) rest) (decide (cdr elements) held rest))
               ((fresh (smaller)
                  (split (car elements) rest smaller)
                  (decide (cdr elements) (cons (car elements) held) smaller))))))
  (let-values (((only-us both only-ts) (venn us ts)))
    (conj (seto tail)
          (with-orbits π (append only-us only-ts (remove unmoved? both))
                       (lambda (images) (decide (without-repeats images) '() tail))))))

(define (relate-open y π x ρ σ root)
  "Return the goal that Y is π·X, where their tails are ρ·ROOT and σ·ROOT."
  (fresh (us ts)
    (permuted (listed y) ρ us)
    (permuted (listed x) σ ts)
    (project (us ts) (split-tail us (after (inverse ρ) π σ) ts root))))

;;; Equations

(define (relate y π x)
  (define (by-pushing) (if (var? x) (push x (inverse π) y) (push y π x)))
  (define (by-roots ρ r σ s)
    (if (and (var? x) (var? y))
        (let ((π (after (inverse ρ) π σ)))
          (if (null? π) (== r s) (image r π s)))
        (if (eq? r s) (relate-open y π x ρ σ r) (by-pushing))))
  (if (and (open-tail y) (open-tail x))
      (with-root (open-tail y)
                 (lambda (ρ r) (with-root (open-tail x) (lambda (σ s) (by-roots ρ r σ s)))))
      (by-pushing)))

(define-rules
  (forall nominal-identity (y x) (forget (permuted y '() x)) => (== y x))
  (forall nominal-permuted (y π x) (forget (permuted y π x)) => (relate y π x)))

;;; Keeping the solved form

(define-constraint (unfix π x names) #f)

(define (without-cycles-of names π)
  (let* ((named? (one-of-names names))
         (gone (concatenate (filter (lambda (cycle) (any named? cycle)) (cycles π)))))
    (remove (compose (one-of-names gone) car) π)))

(define (moves-any? π names)
  (any (compose (one-of-names names) car) π))

(define-rules
  (forall nominal-image-known (y π x) (forget (image y π x))
    (scheme (lambda (y x) (not (and (var? y) (var? x)))) y x)
    => (permuted y π x))
  (forall nominal-own-image (π x) (forget (image x π x)) => (fixed π x))
  (forall nominal-same-image (y z π x) (image y π x) (forget (image z π x)) => (== z y))
  (forall nominal-fixed-known (π x) (forget (fixed π x)) (ground (const #t) x) => (permuted x π x))

  ;; A link is out of the store while the one above it is settled.  Otherwise a cycle, which
  ;; aliasing can close, would be followed for ever.
  (forall nominal-two-roots (y π x ρ r) (forget (image y π x) (image y ρ r))
    => (permuted y ρ r) (permuted y π x))
  (forall nominal-image-of-image (y π x ρ r) (forget (image y π x) (image x ρ r))
    => (permuted x ρ r) (permuted y π x))
  (forall nominal-fixed-image (π x ρ r) (forget (fixed π x) (image x ρ r))
    => (permuted x ρ r) (permuted x π x))
  (forall nominal-image-avoids (names x ρ r) (forget (avoids x names) (image x ρ r))
    => (permuted x ρ r) (avoid x names))

  (forall nominal-fixed-twice (π ρ x) (fixed ρ x) (forget (fixed π x))
    (scheme (lambda (π ρ) (or (same-permutation? π ρ) (same-permutation? π (inverse ρ)))) π ρ))
  (forall nominal-image-is-fixed (y π ρ x) (fixed ρ x) (forget (image y π x))
    (scheme same-permutation? π ρ)
    => (== y x))
  ;; If x = π·x, then with each name x lacks its image too.
  (forall nominal-fixed-avoids (π x names) (avoids x names) (fixed π x)
    => (if (moves-any? π names) (unfix π x names) succeed))
  (forall nominal-unfix (π x names) (forget (unfix π x names) (fixed π x))
    => (let ((smaller (without-cycles-of names π)))
         (conj (avoid x (names-without (map car π) (map car smaller)))
               (permuted x smaller x)))))

(define-syntax-rule (define-nameless-types type ...)
  (begin
    (define-rules
      (forall (y π x) (forget (image y π x)) (type x) => (== y x))
      (forall (y π x) (forget (image y π x)) (type y) => (== y x))
      (forall (π x) (forget (fixed π x)) (type x))
      (forall (x names) (forget (avoids x names)) (type x)))
    ...))

(define-nameless-types numbero stringo symbolo)

;; A permutation keeps the outermost layer of a term, so a class can have only one type.  The type
;; is not put on the other members, since an answer would then have to show the hidden ones.
(define-constraint (class-type root type) #f)

(define-rules
  (forall nominal-member-type (y π x) (image y π x) (scheme variable-type y)
    => (class-type x (variable-type y)))
  (forall nominal-root-type (y π x) (image y π x) (scheme variable-type x)
    => (class-type x (variable-type x)))
  (forall nominal-type-known (x type) (forget (class-type x type)) (ground (const #t) x))
  (forall nominal-same-type (x type) (class-type x type) (forget (class-type x type)))
  (forall nominal-two-types (x type other) (class-type x type) (class-type x other) => fail))
