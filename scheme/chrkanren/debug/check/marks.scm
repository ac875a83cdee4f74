;;; The built-in constraints of a state, each (operator term ...).  The engine solves them, so the
;;; checkers mean by them just what it does.
(define-module (chrkanren debug check marks)
  #:use-module (chrkanren)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check kinds)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (make-rulebook))
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (calls->goal built-in-types satisfiable? entails? residue))

(define (calls->goal calls unknowns variables)
  "The goal of CALLS, each (operator term ...), with a new logic variable for each unknown.  Those
for UNKNOWNS come first, in the list VARIABLES."
  (let next ((pending (lset-union eq? unknowns (unknowns-in calls))) (bindings '()))
    (if (null? pending)
        (apply conj (=== variables (resolve unknowns bindings))
               (map (lambda (call) (apply (car call) (cdr call))) (resolve calls bindings)))
        (fresh (variable) (next (cdr pending) (acons (car pending) variable bindings))))))

(define built-in-types `((,numbero ,@number-kinds) (,symbolo symbol) (,stringo string)))

(define (implied-types term)
  "The type constraints that the present case implies for the unknowns of TERM."
  (append-map (lambda (unknown)
                (filter-map (match-lambda
                              ((type . kinds) (and (known? unknown kinds) (list type unknown))))
                            built-in-types))
              (unknowns-in term)))

(define no-rules (make-rulebook '()))

(define (solve marks unknowns)
  (define calls (append (implied-types marks) marks))
  (define (query) (run 1 (variables) (calls->goal calls unknowns variables)))
  (call-catching (lambda () (call-with-rulebook no-rules query)) raise-error))

(define (satisfiable? marks)
  (or (null? marks) (pair? (solve marks '()))))

(define (apart? a b)
  "Whether A and B cannot be unified in the present case."
  (not (unify a b '() (negate constant?) ask-equal)))

(define (entails? marks mark)
  "Whether MARKS imply MARK, a disequality or a type, as the guard `entailed' would find."
  (match mark
    ((_ a b) (or (apart? a b) (not (satisfiable? (cons (list === a b) marks)))))
    ((_ (? unknown?)) (and (member mark (append (implied-types mark) marks)) #t))
    (_ (satisfiable? (list mark)))))

(define (residue marks unknowns)
  "What the satisfiable MARKS say about UNKNOWNS, as an answer would show it."
  (define (settled? mark)
    (and (eq? (car mark) =/=) (attempt (lambda () (apply apart? (cdr mark))) (const #f))))
  (define (news? entry)
    (match entry
      (((or 'num 'sym 'str) unknown) (null? (implied-types unknown)))
      (_ #t)))
  (if (null? marks)
      '()
      (match (solve (remove settled? marks) unknowns)
        ((((names) . entries))
         (let ((by-name (map cons names unknowns)))
           (filter news?
                   (map-leaves (lambda (leaf) (or (assq-ref by-name leaf) leaf)) entries)))))))
