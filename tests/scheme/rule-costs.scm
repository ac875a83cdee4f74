;;; A firing costs what it reads and builds, and the means to that change no answer.
(use-modules (chrkanren) ((chrkanren minikanren) #:select (conda project)) (chrkanren search)
             ((chrkanren engine) #:select (optimizing))
             (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random) (support terms))

;;; Large terms, against the naive substitution

(define variable-count 60)

(define (random-script length)
  "Return steps on numbered variables and lists: bind, look, and go on in two branches."
  (define (variable) (random variable-count))
  (define (term) (one-of (5 (random 9)) (2 `(variable ,(variable))) (1 `(tail ,(variable)))))
  (if (zero? length)
      '()
      (one-of (8 (cons `(bind ,(variable) ,(term)) (random-script (- length 1))))
              (8 (cons `(look (tail ,(variable))) (random-script (- length 1))))
              (1 `((fork ,(random-script (quotient length 2)) ,(random-script (- length 1))))))))

(define (terms-over variables)
  "Return a procedure that builds a script's terms, which share one long list."
  (let ((items (append-map (lambda (v) (list (vector v 'a) 1 2 3 4 5 6 7 8 9)) variables)))
    (match-lambda
      (('variable i) (list-ref variables i))
      (('tail i) (list-tail items (* 10 i)))
      (number number))))

(define (fingerprint term variables)
  "Sum up a resolved term, which sharing may have made too large to write out."
  (let ((known (make-hash-table)))
    (for-each (lambda (v i) (hashq-set! known v (+ 100 i))) variables (iota variable-count))
    (let walk ((term term))
      (define (combine a b) (hashq-set! known term (modulo (+ (* 31 a) (* 17 b) 5) 1000003)))
      (cond ((hashq-ref known term))
            ((pair? term) (combine (walk (car term)) (walk (cdr term))))
            ((vector? term) (combine (walk (vector-ref term 0)) 0))
            (else (if (number? term) term 99))))))

(define (model-looks script)
  (let* ((variables (map cdr (with-unknowns (iota variable-count) '())))
         (build (terms-over variables)))
    (let follow ((script script) (substitution '()) (looks '()))
      (match script
        (() (list looks))
        ((('fork . scripts)) (append-map (lambda (s) (follow s substitution looks)) scripts))
        ((('look term) . rest)
         (follow rest substitution
                 (cons (fingerprint (resolve (build term) substitution) variables) looks)))
        ((('bind i term) . rest)
         ;; Of two variables, the engine binds the newer.
         (let* ((sides (map (lambda (t) (resolve t substitution))
                            (list (list-ref variables i) (build term))))
                (age (lambda (t) (or (list-index (lambda (v) (eq? v t)) variables) -1)))
                (ordered (sort sides (lambda (a b) (> (age a) (age b))))))
           (follow rest (or (apply unify substitution ordered) substitution) looks)))))))

(define (with-variables count proc)
  (let more ((count count) (variables '()))
    (if (zero? count)
        (proc (reverse variables))
        (fresh (v) (more (- count 1) (cons v variables))))))

(define (engine-looks script)
  (define (follow script variables build looks out)
    (define (go-on script looks) (follow script variables build looks out))
    (match script
      (() (== out looks))
      ((('fork a b)) (conde ((go-on a looks)) ((go-on b looks))))
      ((('look term) . rest)
       (let ((term (build term)))
         (project (term) (go-on rest (cons (fingerprint term variables) looks)))))
      ((('bind i term) . rest)
       (fresh ()
         (conda ((== (list-ref variables i) (build term))) (succeed))
         (go-on rest looks)))))
  (map caar (run* (out)
              (with-variables variable-count
                              (lambda (vs) (follow script vs (terms-over vs) '() out))))))

(define (in-any-order items) (sort (map object->string items) string<?))

(define (large-terms-against-model)
  (let ((script (random-script 16)))
    (list (agreement (in-any-order (model-looks script)) (in-any-order (engine-looks script))
                     script))))

;;; Large stores and arguments, with the optimisations on and off

(define (on-against-off program query)
  (call-with-program (module-using '(chrkanren)) program
    (lambda (engine)
      (let ((thunk (engine `(lambda () ,query))))
        (define (answers optimize?)
          (in-any-order (map (lambda (answer) (cons (car answer) (in-any-order (cdr answer))))
                             (with-fluids ((optimizing optimize?)) (thunk)))))
        (list (agreement (answers #f) (answers #t) program query))))))

(define (random-joins)
  (define (head) `(,(pick '(p q r)) ,@(several 2 2 (one-of (6 (pick '(a b c d))) (1 (random 2))))))
  (define (rule n)
    (let* ((heads (several 3 4 (head)))
           (names (lset-intersection eq? '(a b c d) (leaves heads))))
      `(forall ,names ,@heads ,@(if (pair? names) (several 0 1 `(ground even? ,(pick names))) '())
         => (found ,n (list ,@names)))))
  ;; Some columns have many values and some have few, so that the usual order is often a bad one.
  (define (facts name)
    (let ((ranges (several 2 2 (pick '(2 12)))))
      (several 3 (scaled 30 20)
               `(,name ,@(map (lambda (n) (one-of (12 (random n)) (1 (pick '(x y))))) ranges)))))
  (let* ((all (shuffle (append-map facts '(p q r))))
         (some (lambda () (list-head (shuffle all) 3))))
    (on-against-off
     `((define-constraint (p a b)) (define-constraint (q a b)) (define-constraint (r a b))
       (define-constraint (found rule values))
       (define-rules (forall (a b) (found a b) (forget (found a b))) ,(rule 0) ,(rule 1)))
     `(run* (x y) ,@all (conde ((== x 0) ,@(some)) (,@(some) (== x y)) (,@(some))) (== y 1)))))

(define (random-large-arguments)
  (define (shape depth leaf)
    (if (or (zero? depth) (chance? 0.3))
        (leaf)
        `(cons ,(shape (- depth 1) leaf) ,(shape (- depth 1) leaf))))
  (define (head) `(c ,@(several 2 2 (shape 2 (lambda () (pick '(a b d e f g 0)))))))
  (define (rule n)
    (let* ((heads (several 1 2 (head)))
           (names (lset-intersection eq? '(a b d e f g) (leaves heads))))
      `(forall ,names ,@heads ,@(if (pair? names) (several 0 1 `(ground pair? ,(pick names))) '())
         => (found ,n))))
  (define (term names) (shape 2 (lambda () (one-of (5 (pick names)) (1 0) (2 'large)))))
  (on-against-off
   `((define-constraint (c a b)) (define-constraint (found rule))
     (define-rules ,@(map rule (iota 4))))
   `(run* (x y z w)
      (let ((large (append (make-list ,(pick '(70 600)) 0) (list w))))
        (conj ,@(several 2 4 `(c ,(term '(x y z)) ,(term '(x y z))))
              (== x ,(term '(y z))) (== y ,(term '(z))) (== z ,(term '(w))) (== w 0))))))

;; Many newer constraints fit no head.  Which partner is forgotten shows the order of the others.
(define (random-shapes)
  (define (shape depth leaf)
    (define (parts) (several 1 2 (shape (- depth 1) leaf)))
    (if (zero? depth)
        (leaf)
        (one-of (1 (leaf)) (3 `(list ,@(parts))) (2 `(vector ,@(parts)))
                (1 `(cons ,(shape (- depth 1) leaf) ,(leaf))))))
  (define (rule n)
    (let ((parts (several 2 2 (shape (pick '(1 1 2)) (lambda () (pick '(a a b b k 0)))))))
      `(forall (k id ,@(lset-intersection eq? '(a b) (leaves parts)))
         (forget (take ,n k)) (forget (c id ,@parts)) => (found ,n id))))
  (define (items from)
    (map (lambda (id)
           `(c ,id ,@(several 2 2 (shape (pick '(0 1 1 1)) (lambda () (pick '(0 0 1 1 x y)))))))
         (iota (scaled 60 40) from)))
  (define (takes) (several 12 12 `(take ,(random 2) ,(random 2))))
  (on-against-off
   `((define-constraint (c id a b)) (define-constraint (take rule key))
     (define-constraint (found rule id))
     (define-rules ,(rule 0) ,(rule 1) (forall (n k) (forget (take n k)))))
   `(run* (x y) ,@(items 0) ,@(map (lambda (id) `(c ,id 2 3)) (iota 64 200)) ,@(takes) ,@(takes)
      (conde ((== x (list 0))) ((== x y)) (,@(items 100)))
      ,@(takes) (== y (vector 1)) ,@(takes))))

;;; Counts of steps, which take in each candidate of a join and each part of a large term

(define size (scaled 4000 100))
(define-syntax-rule (test-linear name goal ...)
  (test-equal name 1
    (length (call-with-limits (lambda () (run* () goal ...)) #:steps (* 50 size)))))

(define-constraint (repeat n make-goal))
(define-constraint (request id site) #f)
(define-constraint (owner id user) #f)
(define-constraint (permit site site* user) #f)
(define-constraint (triple s p o) #f)
(define-constraint (item n) #f)
(define-constraint (take-one) #f)
(define-constraint (pile items) #f)
(define-constraint (push n) #f)
(define-constraint (count-down n entries))
(define-constraint (scope entries) #f)
(define-constraint (declare n) #f)
(define-constraint (seen key) #f)
(define-constraint (clause literals) #f)
(define-constraint (arc from to) #f)
(define-constraint (claim kind) #f)
(define (newest entries) (caar entries))
(define-rules
  (forall (f) (forget (repeat 0 f)))
  (forall (n f) (forget (repeat n f)) => (f n) (repeat (- n 1) f))
  (forall (id a b user) (forget (request id (cons a b))) (owner id user) (permit a b user))
  (forall (x c d) (triple x 'type c) (triple c 'subclass d) => (triple x 'type d))
  (forall (n) (forget (take-one) (item n)) (ground positive? n))
  (forall (items v) (forget (push #f) (pile items)) => (pile (cons v items)))
  (forall (n items) (forget (push n) (pile items)) => (pile (acons n n items)))
  (forall (n entries v) (forget (declare n) (scope entries)) (ground newest entries)
    => (scope (cons (cons n v) entries)))
  (forall (a) (forget (claim 'unit) (clause (list a))))
  (forall (a b) (forget (claim 'pair) (clause (cons a b))))
  (forall (a) (forget (claim 'vector) (clause (vector a))))
  (forall (a) (forget (claim 'loop) (arc a a)))
  (forall (key) (seen key) (forget (seen key)))
  (forall (entries) (forget (count-down 0 entries)))
  (forall (n entries v) (forget (count-down n entries))
    => (count-down (- n 1) (cons (cons (+ 1 (newest entries)) v) entries))))

(test-topic "rule costs"
  (test-property "large terms resolve as the model says, in every branch"
    (scaled 25 1) large-terms-against-model)
  (test-property "the order of a join changes no set of answers" (scaled 20 1) random-joins)
  (test-property "a large argument wakes its constraint when that matters"
    (scaled 60 2) random-large-arguments)
  (test-property "a head finds the same partners by their shapes" (scaled 40 1) random-shapes)
  (test-linear "the head with more known variables is the less selective"
    (repeat size (lambda (n) (conj (owner n n) (permit 'a 'b n))))
    (repeat size (lambda (n) (request n '(a . b)))))
  (test-linear "only a constant makes a key selective"
    (triple 'city 'subclass 'place)
    (repeat size (lambda (n) (conj (triple 'city 'example n) (triple n 'type 'city)))))
  (test-linear "the newest partner never matches"
    (repeat size item) (item 0) (repeat size (lambda (n) (take-one))))
  (test-linear "only its length tells a partner apart"
    (repeat size (lambda (n) (clause (list n n)))) (repeat size (lambda (n) (claim 'unit))))
  (test-linear "only its constructor does"
    (repeat size (lambda (n) (clause (vector n n))))
    (repeat size (lambda (n) (conj (claim 'pair) (claim 'vector)))))
  (test-linear "only a repeated variable does"
    (repeat size (lambda (n) (arc n (- n)))) (repeat size (lambda (n) (claim 'loop))))
  (test-linear "a stored list gains variables" (pile '()) (repeat size (lambda (n) (push #f))))
  (test-linear "Scheme extends a stored list" (pile '()) (repeat size push))
  (test-linear "a guard reads the front of a stored list of variables"
    (scope '((0 . 0))) (repeat size declare))
  (test-linear "long keys differ only at their ends"
    (repeat (quotient size 4) (lambda (n) (seen (append (make-list 200 0) (list n))))))
  (test-linear "Scheme reads the front of a list of variables" (count-down size '((0 . 0)))))
