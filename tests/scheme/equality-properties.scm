;;; Under random equalities of the user's, every order of a query's goals has the ground solutions
;;; that brute force finds.
(use-modules (chrkanren) (chrkanren fd) (chrkanren rules) (chrkanren sets)
             (ice-9 match) (srfi srfi-1) (srfi srfi-9) (srfi srfi-26) (srfi srfi-64)
             (support harness) (support random))

(define-record-type <duo> (duo a b) duo? (a duo-a) (b duo-b))
(register-term-type! <duo>)

(define digits '(0 1 2))

;;; Equalities on duos of digits
;;;
;;; Each defines its rules and returns its model: a procedure that maps the fields of a duo to a
;;; value, which is `equal?' for just those terms that are to be equal.

(define-constraint (alike class a b c d))
(define-rules
  (forall (class a b c d) (forget (alike class a b c d))
    (ground (const #t) a b c d)
    => (if (equal? (class a b) (class c d)) succeed fail)))

(define (binding)
  (define-rules (forall (a b c d) (forget (== (duo a b) (duo c d))) => (== a c)))
  (lambda (a b) (duo a 0)))

(define (branching)
  (define exclusive? (chance? 0.5))
  (define-rules
    (forall (a b c d) (forget (== (duo a b) (duo c d)))
      => (conde ((== a c) (== b d))
                ((if exclusive? (=/= a c) succeed) (== a d) (== b c)))))
  (lambda (a b) (duo (min a b) (max a b))))

(define (differing)
  (define odd-one (pick digits))
  (define-rules
    (forall (a b c d) (forget (== (duo a b) (duo c d)))
      => (== b d) (conde ((== a odd-one) (== c odd-one)) ((=/= a odd-one) (=/= c odd-one)))))
  (lambda (a b) (duo (= a odd-one) b)))

(define (random-classes)
  (let ((classes (several 9 9 (pick digits))))
    (lambda (a b) (list-ref classes (+ (* 3 a) b)))))

(define (constraining)
  (define class (random-classes))
  (define-rules (forall (a b c d) (forget (== (duo a b) (duo c d))) => (alike class a b c d)))
  (lambda (a b) (duo (class a b) 0)))

(define (summing)
  (define-rules
    (forall (a b c d) (forget (== (duo a b) (duo c d)))
      => (fresh (sum) (plusfd a b sum) (plusfd c d sum))))
  (lambda (a b) (duo (+ a b) 0)))

(define (crossing)
  (summing)
  (define-rules
    (forall (a b n) (forget (== (duo a b) n)) (ground exact-integer? n) => (plusfd a b n)))
  +)

;; Apart from the duos, one symbol may be another name for a digit.
(define (alias)
  (if (chance? 0.3)
      (let ((digit (pick digits)))
        (define-rules (forall () (forget (== 'name digit))))
        digit)
      'name))

;;; Queries
;;;
;;; The variables #:i and #:j are digits, and #:x is any term of a small universe.

(define (random-term depth)
  (define (field) (pick `(#:i #:j ,@digits)))
  (one-of (5 `(duo ,(field) ,(field)))
          (3 #:x)
          (2 (field))
          (1 'name)
          (depth `(list ,(random-term 0) ,(random-term 0)))
          (depth `(set ,(random-term 0) ,(random-term 0)))))

(define (random-clause)
  (one-of (3 `(== ,(random-term 1) ,(random-term 1)))
          (2 `(== #:x ,(random-term 0)))
          (4 `(=/= ,(random-term 1) ,(random-term 1)))
          (1 `(not-ino ,(random-term 0) (set ,(random-term 0) ,(random-term 0))))
          (1 `(absento (duo ,(pick digits) #:i) ,(random-term 2)))
          (1 `(,(pick '(numbero symbolo)) #:x))
          (1 `(infd #:x ,(pick digits) ,(+ 1 (pick digits))))))

(define (build term values)
  (match term
    ((? keyword?) (assq-ref values term))
    (('duo . fields) (apply duo (map (cut build <> values) fields)))
    (('list . items) (map (cut build <> values) items))
    (('set . items) (list->set (map (cut build <> values) items)))
    (_ term)))

(define (goal-of clause values)
  (match (cons (car clause) (map (cut build <> values) (cdr clause)))
    (('infd x . domain) (infd x domain))
    (('among x . terms) (apply disj (map (cut == x <>) terms)))
    ((name . terms)
     (apply (assq-ref `((== . ,==) (=/= . ,=/=) (not-ino . ,not-ino) (absento . ,absento)
                        (numbero . ,numbero) (symbolo . ,symbolo))
                      name)
            terms))))

(define (as-set items)
  (sort (delete-duplicates (map object->string items)) string<?))

(define (normal term model name)
  (let visit ((term term))
    (cond ((duo? term) (model (duo-a term) (duo-b term)))
          ((eq? term 'name) name)
          ((set? term) (as-set (map visit (set->list term))))
          ((list? term) (list->vector (map visit term)))
          (else term))))

(define (parts term)
  (cons term
        (append-map parts (cond ((set? term) (set->list term)) ((list? term) term) (else '())))))

(define (holds? clause values normal)
  (define (same? a b) (equal? (normal a) (normal b)))
  (match (cons (car clause) (map (cut build <> values) (cdr clause)))
    (('== a b) (same? a b))
    (('=/= a b) (not (same? a b)))
    (('not-ino a s) (not (member a (set->list s) same?)))
    (('absento a b) (not (member a (parts b) same?)))
    (('numbero a) (number? (normal a)))
    (('symbolo a) (same? a 'name))
    (('infd a . domain) (member a domain same?))))

;;; The comparison

(define (values-of i j x) `((#:i . ,i) (#:j . ,j) (#:x . ,x)))

(define (trial equality)
  (call-with-rule-scope
   (lambda ()
     (let* ((model (equality))
            (name (if (eq? equality crossing) 'name (alias)))
            (normal (cut normal <> model name))
            (universe `(name 1 ,@(several 2 2 `(duo ,(pick digits) ,(pick digits)))))
            ;; Where a duo is a number, its fields are not parts of all that it equals.
            (clauses (remove (lambda (clause) (and (eq? model +) (eq? 'absento (car clause))))
                             (several 1 3 (random-clause))))
            (expected
             (append-map
              (lambda (i)
                (append-map
                 (lambda (j)
                   (filter-map (lambda (x)
                                 (and (every (cut holds? <> (values-of i j x) normal) clauses)
                                      (normal (list i j x))))
                               (map (cut build <> '()) universe)))
                 digits))
              digits)))
       (define (solve goals)
         (map (lambda (answer) (normal (car answer)))
              (run* (i j x)
                (numbero i) (numbero j)
                (apply conj (map (cut goal-of <> (values-of i j x)) goals))
                ;; A number that is equal to a duo waits for its value.
                (if (eq? model +)
                    (goal-of `(among #:x name ,@(iota 5)) (values-of i j x))
                    succeed))))
       (several 4 4
                (let ((goals (shuffle `((infd #:i ,@digits) (among #:j ,@digits)
                                        (among #:x ,@universe) ,@clauses))))
                  (agreement (as-set expected) (as-set (solve goals)) 'name name 'goals goals)))))))

(define rounds (scaled 60 4))

(test-topic "equality properties"
  (test-property "an equality that binds" rounds (cut trial binding))
  (test-property "one that branches" rounds (cut trial branching))
  (test-property "one that posts disequalities" rounds (cut trial differing))
  (test-property "one that posts a constraint of the user's" rounds (cut trial constraining))
  (test-property "one that posts constraints on domains" rounds (cut trial summing))
  (test-property "one that crosses types" rounds (cut trial crossing)))
