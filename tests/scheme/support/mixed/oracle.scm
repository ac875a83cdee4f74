;;; The solutions of a program, by brute force.
(define-module (support mixed oracle)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support mixed values)
  #:export (holds? universe-values solutions))

(define (holds? goal env)
  "Does GOAL hold when its variables have the values in the alist ENV?"
  (match-let (((name . rest) goal))
    (cond ((find-part 'form name) => (lambda (form) (apply (part-ref form #:holds?) env rest)))
          ((find-part 'meaning name)
           => (lambda (meaning)
                (apply (part-ref meaning #:holds?) (map (cut term->value <> env) rest))))
          (else (error "No feature gives the meaning of" goal)))))

(define universe-values (make-parameter '()))

(define (solutions goal)
  "Return each list of three indices into the universe that, as x, y and z, satisfies GOAL."
  (let* ((values (map (cut term->value <> '()) (universe)))
         (indices (iota (length values))))
    (define (extend tuples) (append-map (lambda (i) (map (cut cons i <>) tuples)) indices))
    (parameterize ((universe-values values))
      (filter (lambda (triple)
                (holds? goal (map cons '(x y z) (map (cut list-ref values <>) triple))))
              (extend (extend (extend '(()))))))))
