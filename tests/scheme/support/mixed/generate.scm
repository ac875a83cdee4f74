;;; Random terms, goals and programs.
(define-module (support mixed generate)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support random)
  #:export (any-variable any-term any-integer any-relation any-primitive any-goal
            new-variable random-program))

(define themes (make-parameter '()))

;; How many more forms may be nested.
(define depth (make-parameter 0))

(define (any-variable) (pick (scope)))
(define (any-integer) (if (chance? 0.75) (any-variable) (random 3)))
(define (any-relation a b) (list (pick '(== == =/= =/= absento)) a b))

(define* (any-term #:optional (height 2))
  (cond ((chance? 0.55) (any-variable))
        ((or (zero? height) (chance? 0.4)) (pick (universe)))
        (else (let* ((a (any-term (- height 1))) (b (any-term (- height 1))))
                ((part-ref (pick (themes)) #:compound) a b)))))

(define (any-primitive)
  ((part-ref (if (chance? 0.3) (find-part 'theme 'core) (pick (themes))) #:primitive)))

(define (generators outermost?)
  (filter-map (lambda (form)
                (and (eq? (part-ref form #:outermost?) outermost?) (part-ref form #:generate)))
              (allowed-parts 'form)))

(define (any-goal . new-variables)
  "Return a goal that mentions NEW-VARIABLES more often than the others in scope."
  (with-variables (append new-variables new-variables)
    (match (generators #f)
      ((? (lambda (choices) (or (null? choices) (zero? (depth)) (chance? 0.35)))) (any-primitive))
      (choices (parameterize ((depth (- (depth) 1))) ((pick choices)))))))

(define (new-variable stem)
  "Return a name that no enclosing form has made from STEM."
  (symbol-append stem (string->symbol (number->string (depth)))))

(define (random-universe)
  (define (terms theme)
    (append (part-ref theme #:terms)
            (append-map (match-lambda
                          ((other . terms) (if (memq other (map part-name (themes))) terms '())))
                        (part-ref theme #:terms-with))))
  (let ((pool (delete-duplicates (cons* 0 1 (append-map terms (themes))))))
    (take (delete-duplicates (append (shuffle pool) '(2 'b 3))) 5)))

(define (random-conjuncts outermost)
  (several 2 3 (if (and (pair? outermost) (chance? 0.5))
                   ((pick outermost))
                   (parameterize ((depth (random 3))) (any-goal)))))

(define (random-program)
  "Return a universe, a list of goals, and the solutions of their conjunction."
  (parameterize ((themes (several 1 3 (pick (allowed-parts 'theme)))))
    (parameterize ((universe (random-universe)))
      (let ((outermost (if (chance? 0.3) (generators #t) '())))
        ;; Most random programs have no solution, and show little.
        (let retry ((tries 6))
          (let* ((goals (random-conjuncts outermost))
                 (wanted (solutions `(all conj ,@goals))))
            (if (and (null? wanted) (positive? tries))
                (retry (- tries 1))
                (values (universe) goals wanted))))))))
