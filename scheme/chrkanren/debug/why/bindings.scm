;;; A substitution that knows where each binding came from.
;;;
;;; A cause is a step, a binding, or a variable, which stands for all that was said about it.
(define-module (chrkanren debug why bindings)
  #:use-module (chrkanren engine)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-bindings binding? binding-step binding-causes binding-of add-bindings!
            walk-with-causes survey solve))

(define-record-type <binding>
  (make-binding variable value step causes)
  binding?
  (variable binding-variable)
  (value binding-value)
  (step binding-step)                   ;the equation, or #f if a library made it
  (causes binding-causes))

;; No traversal looks at more parts than this.
(define most-parts 2000)

(define (make-bindings) (make-hash-table))
(define (binding-of bindings variable) (hashq-ref bindings variable))

(define (add-bindings! bindings query candidates)
  "Add those of CANDIDATES, from `solve', that the engine has made."
  (for-each (lambda (binding)
              (let* ((variable (binding-variable binding))
                     (value (binding-value binding))
                     (end (query-walk query variable)))
                (cond ((not (eq? end variable))
                       (unless (leads-to? bindings value variable)
                         (hashq-set! bindings variable binding)))
                      ;; Of two variables, the engine may have bound the other.
                      ((and (var? value) (not (binding-of bindings value))
                            (eq? (query-walk query value) variable))
                       (hashq-set! bindings value
                                   (make-binding value variable (binding-step binding)
                                                 (binding-causes binding)))))))
            candidates))

(define (leads-to? bindings term variable)
  (or (eq? term variable)
      (let ((binding (binding-of bindings term)))
        (and binding (leads-to? bindings (binding-value binding) variable)))))

(define (walk-with-causes bindings query term causes)
  "Return what TERM is bound to, and CAUSES with the bindings on the way.  With a QUERY, also take
up those that its libraries have made."
  (define (from-engine)
    (let ((value (query-walk query term)))
      (and (not (leads-to? bindings value term))
           (hashq-set! bindings term (make-binding term value #f (list term))))))
  (let ((binding (and (var? term) (or (binding-of bindings term) (and query (from-engine))))))
    (if binding
        (walk-with-causes bindings query (binding-value binding) (cons binding causes))
        (values term causes))))

(define (survey bindings query term)
  "Return the bindings that TERM's value depends on, and its unbound variables."
  (let next ((terms (list term)) (causes '()) (open '()) (room most-parts))
    (if (or (null? terms) (zero? room))
        (values causes (reverse open))
        (call-with-values (lambda () (walk-with-causes bindings query (car terms) causes))
          (lambda (term causes)
            (next (append (or (term-parts term) '()) (cdr terms)) causes
                  (if (and (var? term) (not (memq term open))) (cons term open) open)
                  (- room 1)))))))

(define (same-constructor? a b)
  (cond ((pair? a) (pair? b))
        ((vector? a) (and (vector? b) (= (vector-length a) (vector-length b))))
        (else (and (struct? b) (eq? (struct-vtable a) (struct-vtable b))))))

(define (solve bindings query step left right)
  "Unify LEFT and RIGHT on the side, with no occurs check.  Return the new bindings, each caused by
just those that lead to its place in the terms; and (left right cause ...) for a clash, or #f."
  (define (walk term causes made)
    (call-with-values (lambda () (walk-with-causes bindings query term causes))
      (lambda (term causes)
        (let ((new (and (var? term) (find (lambda (each) (eq? (binding-variable each) term)) made))))
          (if new
              (walk (binding-value new) (append (binding-causes new) causes) made)
              (values term causes))))))
  (let next ((tasks (list (list left right))) (made '()) (room most-parts))
    (if (or (null? tasks) (zero? room))
        (values (reverse made) #f)
        (let ()
          (define-values (a causes-of-a) (walk (caar tasks) (cddar tasks) made))
          (define-values (b causes) (walk (cadar tasks) causes-of-a made))
          (define (go-on tasks made) (next tasks made (- room 1)))
          (cond ((eq? a b) (go-on (cdr tasks) made))
                ((var? a) (go-on (cdr tasks) (cons (make-binding a b step causes) made)))
                ((var? b) (go-on (cdr tasks) (cons (make-binding b a step causes) made)))
                ((and (term-parts a) (same-constructor? a b))
                 (go-on (append (map (lambda (a b) (cons* a b causes)) (term-parts a) (term-parts b))
                                (cdr tasks))
                        made))
                ((and (not (term-parts a)) (equal? a b)) (go-on (cdr tasks) made))
                (else (values (reverse made) (cons* a b causes))))))))
