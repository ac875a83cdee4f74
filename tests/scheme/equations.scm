;;; Equations of every small shape, which have code of their own, against a naive unifier.
(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random))

;;; A term is written as it is in a quasiquote, so a variable is (unquote name).

(define (variable name) (list 'unquote name))
(define (variable? term) (and (pair? term) (eq? (car term) 'unquote)))

(define (random-term names depth)
  (define (part) (random-term names (- depth 1)))
  (if (or (zero? depth) (chance? 0.35))
      (one-of (8 (variable (pick names))) (2 (pick '(a 1 ()))) (1 (pick '("s" (a 1) #(a)))))
      (one-of (3 (cons (part) (part)))
              (2 (several 1 2 (part)))
              (2 (cons 'a (several 1 3 (part))))
              (1 (list->vector (several 1 2 (part)))))))

(define (walk term bindings)
  (match (and (variable? term) (assoc term bindings))
    (#f term)
    ((_ . value) (walk value bindings))))

(define (map-variables change term)
  (cond ((variable? term) (change term))
        ((pair? term) (let ((first (map-variables change (car term))))
                        (cons first (map-variables change (cdr term)))))
        ((vector? term) (list->vector (map-variables change (vector->list term))))
        (else term)))

(define (resolve term bindings)
  (map-variables (lambda (part)
                   (let ((value (walk part bindings)))
                     (if (variable? value) value (resolve value bindings))))
                 term))

(define (variables-in term)
  (let ((found '()))
    (map-variables (lambda (part) (set! found (lset-adjoin equal? found part))) term)
    (reverse found)))

(define (unify a b bindings)
  (and bindings
       (let ((a (walk a bindings)) (b (walk b bindings)))
         (cond ((equal? a b) bindings)
               ((variable? a) (and (not (member a (variables-in (resolve b bindings))))
                                   (acons a b bindings)))
               ((variable? b) (unify b a bindings))
               ((and (pair? a) (pair? b)) (unify (cdr a) (cdr b) (unify (car a) (car b) bindings)))
               ((and (vector? a) (vector? b)) (unify (vector->list a) (vector->list b) bindings))
               (else #f)))))

(define (naive-answers equations shown)
  (match (fold (lambda (sides bindings) (unify (first sides) (second sides) bindings)) '() equations)
    (#f '())
    (bindings
     (let* ((values (resolve shown bindings)) (open (variables-in values)))
       (define (name part)
         (string->symbol (simple-format #f "_.~a" (list-index (lambda (x) (equal? x part)) open))))
       `((,(map-variables name values)))))))

(define (goal-for sides) `(== ,@(map (lambda (side) (list 'quasiquote side)) sides)))

(define outer '(p q r s))
(define inner '(u v w x y z))

;; The outer variables are young, or shared with another branch, or under a trail.
(define (settings goal)
  `(,goal
    (conde (,goal) ((fresh () fail)))
    (depth-first (fresh () (conde (,goal) ((fresh () fail)))))))

(define (engine-against-naive)
  (define (equation subjects names) (list (variable (pick subjects)) (random-term names 2)))
  (define module (module-using '(chrkanren) '(chrkanren search)))
  (append-map
   identity
   (several 6 6
     (let* ((before (several 0 2 (equation outer outer)))
            (body (several 1 4 (equation (append outer outer inner) (append outer inner))))
            (expected (naive-answers (append before body) (map variable outer))))
       (call-with-program module
           `((define-relation (solveo ,@outer) (fresh ,inner ,@(map goal-for body))))
         (lambda (engine)
           (map (lambda (goal)
                  (agreement expected (engine `(run* ,outer ,@(map goal-for before) ,goal))
                             before body goal))
                (settings `(solveo ,@outer)))))))))

(test-topic "equations"
  (test-property "give the most general unifier" (scaled 120 4) engine-against-naive))
