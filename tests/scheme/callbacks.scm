;;; Search and propagation stay in C++: more steps and firings make no more calls into Scheme.
(use-modules (chrkanren) ((chrkanren engine) #:select (callback-count))
             ((chrkanren minikanren) #:select (defmatche))
             (srfi srfi-1) (srfi srfi-64) (support harness))

;; One language, of numbers, variables, (fn x body), (call f x) and (pair a b), interpreted twice.

(defmatche (boundo name scope value)
  ((,x ((,x . ,v) . ,??) ,v))
  ((,x ((,y . ,??) . ,outer) ,v) (=/= x y) (boundo x outer v)))

(define-relation (interpreto program scope value)
  (conde
    ((numbero program) (== program value))
    ((symbolo program) (boundo program scope value))
    ((fresh (x body) (== program (list 'fn x body)) (symbolo x) (== value (vector x body scope))))
    ((fresh (a b va vb)
       (== program `(pair ,a ,b)) (== value (cons va vb))
       (interpreto a scope va) (interpreto b scope vb)))
    ((fresh (f operand x body inner argument)
       (== program `(call ,f ,operand))
       (interpreto f scope `#(,x ,body ,inner))
       (interpreto operand scope argument)
       (interpreto body `((,x . ,argument) . ,inner) value)))))

(define-constraint (interprets program scope value))
(define-rules
  (forall (n scope value) (forget (interprets n scope value)) (ground number? n) => (== n value))
  (forall (x scope value) (forget (interprets x scope value)) (entailed (symbolo x))
    => (boundo x scope value))
  (forall (x body scope value) (forget (interprets `(fn ,x ,body) scope value))
    => (== value (vector x body scope)))
  (forall (a b scope value va vb) (forget (interprets `(pair ,a ,b) scope value))
    => (== value (cons va vb)) (interprets a scope va) (interprets b scope vb))
  (forall (f operand scope value) (forget (interprets `(call ,f ,operand) scope value))
    => (fresh (x body inner argument)
         (interprets f scope `#(,x ,body ,inner))
         (interprets operand scope argument)
         (interprets body `((,x . ,argument) . ,inner) value))))

(define-constraint (sum-of-odds n total))
(define-rules
  (forall (total) (forget (sum-of-odds 0 total)))
  (forall (n total) (forget (sum-of-odds n total))
    (ground (lambda (n) (and (> n 0) (not (zero? (remainder n 2))))) n)
    => (sum-of-odds (- n 1) (+ total n)))
  (forall (n total) (forget (sum-of-odds n total)) => (sum-of-odds (- n 1) total)))

(define-relation (collatzo n steps total)
  (project (n steps)
    (cond ((= n 1) (== total steps))
          (else (let* ((half (quotient n 2))
                       (next (cond ((even? n) half) (else (+ n n n 1)))))
                  (collatzo next (+ steps 1) total))))))

(define (nested-calls n)
  (fold (lambda (_ inner) `(call (fn x (pair x 2)) ,inner)) 1 (iota n)))

(define (callbacks query size)
  "Count the calls into Scheme that QUERY makes at SIZE.  It must have an answer."
  (let ((before (callback-count)))
    (when (null? (query size)) (error "no answer"))
    (- (callback-count) before)))

(define (test-constant name query)
  ;; The first run links each source site to the relations that it calls.
  (query 20)
  (test-equal name (callbacks query 20) (callbacks query (scaled 400 40))))

(test-topic "callbacks"
  (test-constant "a relational interpreter, forward"
    (lambda (n) (run* (value) (interpreto (nested-calls n) '() value))))
  (test-constant "a relational interpreter, backward"
    (lambda (n) (run n (program) (interpreto program '() '(1 . 2)))))
  (test-constant "a constraint interpreter"
    (lambda (n) (run* (value) (interprets (nested-calls n) '() value))))
  (test-constant "a constraint interpreter that the search wakes"
    (lambda (n)
      (run n (program) (interprets program '() '(1 . 2)) (interpreto program '() '(1 . 2)))))
  (test-constant "arithmetic in guards and bodies" (lambda (n) (run* () (sum-of-odds n 0))))
  (test-constant "arithmetic under project" (lambda (n) (run* (q) (collatzo n 0 q))))
  (test-assert "the counter does count"
    (<= 20 (callbacks (lambda (n)
                        (run* (q) (apply disj (map (lambda (k) (== q k)) (iota n)))
                              (project (q) (symbolo (string->symbol (number->string q))))))
                      20))))
