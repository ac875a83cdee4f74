;;; Seeded random choices, and properties checked over many seeds.
;;; Set CHRKANREN_SEED to start from another seed than 0.
(define-module (support random)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-64)
  #:export (chance? between pick shuffle some-of one-of several test-property agreement))

(define (chance? probability)
  "Return true with the given PROBABILITY."
  (< (random 1.0) probability))

(define (between low high)
  "Return an integer from LOW to HIGH, both included."
  (+ low (random (+ 1 (- high low)))))

(define (pick items)
  "Return one of ITEMS."
  (list-ref items (random (length items))))

(define (shuffle items)
  "Return ITEMS in a random order."
  (map cdr (sort (map (lambda (item) (cons (random 1.0) item)) items)
                 (lambda (a b) (< (car a) (car b))))))

(define (some-of items)
  "Return about three quarters of ITEMS, in a random order."
  (filter (lambda (_) (chance? 0.75)) (shuffle items)))

(define-syntax-rule (one-of (weight expression) ...)
  "Evaluate one EXPRESSION, chosen in proportion to its integer WEIGHT."
  ((pick (append (make-list weight (lambda () expression)) ...))))

(define-syntax-rule (several low high expression)
  "Return a list of LOW to HIGH values of EXPRESSION."
  (list-tabulate (between low high) (lambda (_) expression)))

(define (agreement expected actual . description)
  "Return the verdict on one case: `agrees', or a counterexample."
  (if (equal? expected actual)
      'agrees
      `(,@description expected ,expected actual ,actual)))

(define (check-property rounds trial)
  (let ((first-seed (string->number (or (getenv "CHRKANREN_SEED") "0"))))
    (let loop ((seeds (iota rounds first-seed)) (agreed 0) (skipped 0))
      (if (null? seeds)
          (if (< skipped agreed) 'holds `(too many cases skipped: ,skipped))
          (begin
            (set! *random-state* (seed->random-state (car seeds)))
            (let ((verdicts (trial)))
              (cond ((find pair? verdicts) => (lambda (found) `(seed ,(car seeds) ,@found)))
                    (else
                     (let ((skips (count (lambda (verdict) (eq? verdict 'skipped)) verdicts)))
                       (loop (cdr seeds)
                             (+ agreed (- (length verdicts) skips))
                             (+ skipped skips)))))))))))

(define-syntax-rule (test-property name rounds trial)
  "Call TRIAL once for each of ROUNDS seeds.  It returns a list of verdicts, each
from `agreement' or else `skipped'.  Fail on a counterexample, or if most are skipped."
  (test-equal name 'holds (check-property rounds trial)))
