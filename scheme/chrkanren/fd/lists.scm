;;; Lists of variables: finding repeats, waiting for one, and gathering one from many firings.
(define-module (chrkanren fd lists)
  #:use-module (chrkanren)
  #:export (with-list awaited-list item collect-items repeats?))

(define (repeats? xs)
  "Return true if XS, a list that may end in a variable, has two elements that are `eqv?'."
  (if (and (list? xs) (< (length xs) 128))
      (let next ((xs xs))
        (and (pair? xs) (or (memv (car xs) (cdr xs)) (next (cdr xs)))))
      (let ((seen (make-hash-table)))
        (let next ((xs xs))
          (and (pair? xs)
               (or (hashv-ref seen (car xs))
                   (begin (hashv-set! seen (car xs) #t)
                          (next (cdr xs)))))))))

(define (with-list xs who proceed)
  "Return the goal (PROCEED XS), put off until the length of XS is known, for the relation WHO."
  (if (list? xs) (proceed xs) (awaited-list xs xs who proceed)))

(define-constraint (awaited-list rest xs who proceed) #f
  #:documentation "The stored form of `with-list': REST is the unknown tail of XS.")
(define-constraint (item x) #f
  #:documentation "X is kept for the next `collect-items'.")
(define-constraint (collect-items xs) #f
  #:documentation "XS lists every `item', and takes them from the store.")

(define-rules
  (forall fd-list-known (xs who proceed) (forget (awaited-list '() xs who proceed))
    => (proceed xs))
  (forall fd-list-longer (x rest xs who proceed)
    (forget (awaited-list (cons x rest) xs who proceed))
    => (awaited-list rest xs who proceed))
  (forall fd-not-a-list (rest xs who proceed) (forget (awaited-list rest xs who proceed))
    (ground (lambda (rest) #t) rest)
    => (scm-error 'wrong-type-arg who "not a list: ~S" (list xs) (list xs))))

(define-rules
  (forall fd-collect (x xs rest) (forget (collect-items xs) (item x))
    => (== xs (cons x rest)) (collect-items rest))
  (forall fd-collect-end (xs) (forget (collect-items xs)) => (== xs '())))
