;;; A type checker that points at the places which disagree.  Each part of a program makes a demand
;;; on types, labelled with its position, and `conflicto' finds a minimal set that cannot be met.
;;;
;;;   e ::= number | boolean | string | x | (lambda (x) e) | (if e e e) | (+ e e) | (e e)
(use-modules (chrkanren) (chrkanren search) (ice-9 match) (srfi srfi-1))

(define (type-of-literal datum)
  (cond ((number? datum) 'number) ((boolean? datum) 'boolean) (else 'string)))

;; A label is (column width remark).  Each part of E is one space from the next.
(define (width e) (string-length (object->string e)))

(define (with-demands e column context type proceed)
  "Return the goal (PROCEED demands), for the demands that E has the TYPE."
  (define (column-of n) (apply + column 1 n (map width (take e n))))
  (define (demand n remark goal) (cons (list (column-of n) (width (list-ref e n)) remark) goal))
  (define (with-parts context types demands)
    (match types
      (() (proceed demands))
      (((n . type) . rest)
       (with-demands (list-ref e n) (column-of n) context type
                     (lambda (more) (with-parts context rest (append demands more)))))))
  (match e
    ((? symbol?) (conj (== type (assq-ref context e)) (proceed '())))
    (('lambda (x) _)
     (fresh (from to)
       (with-parts (acons x from context) `((2 . ,to))
                   (list (demand 0 "makes a function" (== type `(,from -> ,to)))))))
    (('if _ _ _)
     (fresh (test)
       (with-parts context `((1 . ,test) (2 . ,type) (3 . ,type))
                   (list (demand 1 "is tested, so it is a boolean" (== test 'boolean))))))
    (('+ _ _)
     (fresh (a b)
       (with-parts context `((1 . ,a) (2 . ,b))
                   (list (demand 0 "gives a number" (== type 'number))
                         (demand 1 "is added, so it is a number" (== a 'number))
                         (demand 2 "is added, so it is a number" (== b 'number))))))
    ((_ _)
     (fresh (callee argument)
       (with-parts context `((0 . ,callee) (1 . ,argument))
                   (list (demand 0 "is called, so it is a function"
                                 (== callee `(,argument -> ,type)))))))
    (_ (let ((own (type-of-literal e)))
         (proceed `(((,column ,(width e) ,(simple-format #f "is a ~a" own)) . ,(== type own))))))))

(define (check program)
  (simple-format #t "~s~%" program)
  (match (run 1 (labels)
           (fresh (type) (with-demands program 0 '() type (lambda (all) (conflicto all labels)))))
    (() (display "is well typed\n"))
    ((((labels)))
     (for-each (match-lambda
                 ((column width remark)
                  (simple-format #t "~a~a ~a~%" (make-string column #\space)
                                 (make-string width #\^) remark)))
               labels)))
  (newline))

(check '(lambda (x) (if x (+ 1 2) 3)))
(check '(lambda (x) (if x (+ 1 2) (+ 3 x))))
(check '(lambda (b) (if b (+ 1 2) "three")))
(check '(lambda (f) (+ (f 1) (+ 2 f))))
