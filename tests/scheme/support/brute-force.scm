;;; Comparing a solver with brute force.
;;;
;;; A clause is a list (NAME ARGUMENT ...), where the keywords #:a, #:b, ... stand for variables.
;;; A vocabulary gives each NAME a procedure that makes the goal, and a Scheme predicate.
(define-module (support brute-force)
  #:use-module (chrkanren)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (support random)
  #:export (compare-with-brute-force substitute))

(define (substitute term bindings)
  "Return TERM with each keyword replaced as the association list BINDINGS says."
  (cond ((keyword? term) (assq-ref bindings term))
        ((pair? term) (cons (substitute (car term) bindings) (substitute (cdr term) bindings)))
        (else term)))

(define (interpret clause bindings meaning vocabulary)
  (apply (meaning (assq (car clause) vocabulary)) (substitute (cdr clause) bindings)))

(define (assignments names universe)
  (match names
    (() '(()))
    ((name . others)
     (append-map (lambda (rest) (map (lambda (value) (acons name value rest)) universe))
                 (assignments others universe)))))

(define (solve vocabulary clauses names shown)
  (define (with-variables names bindings answer)
    (if (null? names)
        (apply conj (== answer (substitute shown bindings))
               (map (lambda (clause) (interpret clause bindings second vocabulary)) clauses))
        (fresh (x) (with-variables (cdr names) (acons (car names) x bindings) answer))))
  (run* (answer) (with-variables names '() answer)))

(define (in-order answers)
  (sort (map object->string answers) string<?))

(define (compare-with-brute-force vocabulary clauses names shown universe)
  "Return verdicts for `test-property' on whether CLAUSES, in two random orders, give the values of
the variables SHOWN that trying all of UNIVERSE for each of NAMES gives, and each just once."
  (define (solution? bindings)
    (every (lambda (clause) (interpret clause bindings third vocabulary)) clauses))
  (let ((expected (delete-duplicates
                   (map (lambda (bindings) `((,(substitute shown bindings))))
                        (filter solution? (assignments names universe))))))
    (map (lambda (clauses)
           (agreement (in-order expected) (in-order (solve vocabulary clauses names shown))
                      'clauses clauses 'shown shown))
         (list (shuffle clauses) (shuffle clauses)))))
