;;; Random changes to a goal that must not change its solutions.
(define-module (support mixed disguise)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (support mixed registry)
  #:use-module (support random)
  #:export (disguise some-wrappers exclusions))

(define (some-wrappers)
  "Return a few wrappers, so that each occurs often in one program."
  (match (allowed-parts 'wrapper)
    (() '())
    (wrappers (several 3 3 (pick wrappers)))))

;; A pick gives a variable its value.  Whatever waits for that value must not delay the pick.
(define (picks? goal)
  (or (eq? (car goal) 'pick) (assq 'pick (filter pair? goal))))

(define (disguise goal wrappers)
  "Return GOAL in other words and another order, with some of its parts inside WRAPPERS."
  (let ((plain (match (find-part 'form (car goal))
                 (#f goal)
                 (form (disguise-form form (cadr goal) (cddr goal) wrappers)))))
    (if (and (pair? wrappers) (not (picks? goal)) (chance? 0.35))
        `(wrap ,(part-name (pick wrappers)) ,plain)
        plain)))

(define (disguise-form form detail goals wrappers)
  (leaving-out (part-ref form #:excludes-inside)
    (let* ((usable (lset-intersection eq? wrappers (allowed-parts 'wrapper)))
           (goals (map-in-order (lambda (goal) (disguise goal usable)) goals)))
      (cons* (part-name form) ((part-ref form #:vary) detail)
             (if (part-ref form #:unordered?) (shuffle goals) goals)))))

(define (exclusions goal)
  "Return what the forms in GOAL leave out of the whole program."
  (match (find-part 'form (car goal))
    (#f '())
    (form (append (part-ref form #:excludes) (append-map exclusions (cddr goal))))))
