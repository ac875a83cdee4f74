;; Surrounds the rule program that follows with constraints and rules that it never meets.
(use-modules ((chrkanren) #:select ((run* . plain-run*)))
             ((ice-9 control) #:select (let/ec)))

;; The rule gives each bystander an index entry, and a variable to watch.
(define-constraint (bystander key value))
(define-rules
  (forall (key a b) (bystander key a) (forget (bystander key b)) => (== a b)))

(define-relation (bystanders count)
  (if (zero? count)
      succeed
      (fresh (value)
        (bystander count value)
        (bystanders (- count 1)))))

(define (define-unrelated-rule! index)
  (let ([name (symbol-append 'unrelated- (string->symbol (number->string index)))])
    (eval `(define-constraint (,name key value)) (current-module))
    (eval `(define-rules
             (forall ,(symbol-append name '-is-a-function) (key a b)
               (,name key a) (forget (,name key b)) => (== a b)))
          (current-module))))

(define bystander-count 0)

(define (gather-crowd! constraints rules)
  (set! bystander-count constraints)
  (for-each define-unrelated-rule! (iota rules)))

;; Only the program's own work is timed.  The clocks start once the bystanders are stored and
;; their garbage is collected, and the values, which are ground, are taken without making an
;; answer of the whole store.
(define-syntax-rule (run count (variable ...) goal ...)
  (let ([answers '()])
    (let/ec enough
      (plain-run* (variable ...)
        (bystanders bystander-count)
        (project () (begin (gc) (restart-clocks!) succeed))
        goal ...
        (project (variable ...)
          (begin
            (set! answers (cons (list (list variable ...)) answers))
            (if (and count (= count (length answers))) (enough #f) fail)))))
    (reverse answers)))

(define-syntax-rule (run* variables goal ...)
  (run #f variables goal ...))
