;;; Finding recursive programs from a type and a few examples.
(use-modules (chrkanren) (chrkanren synthesis) (ice-9 pretty-print))

(define (show title value)
  (format #t ";; ~a~%" title)
  (pretty-print value #:max-expr-width 76)
  (newline))

(define definitions
  '((data nat (Z) (S nat))
    (data list (Nil) (Cons nat list))
    (data tree (Leaf) (Node tree nat tree))
    (define append (-> list list list)
      (lambda (a b) (match a ((Nil) b) ((Cons h t) (Cons h (append t b))))))))

;; 2 is short for (S (S (Z))), and #(0 1) for (Cons 0 (Cons 1 (Nil))).
(define program
  (synthesize definitions 'flatten '(-> tree list)
              '((((Leaf)) #())
                (((Node (Node (Leaf) 0 (Leaf)) 1 (Node (Leaf) 2 (Leaf)))) #(0 1 2))
                (((Node (Node (Leaf) 3 (Node (Leaf) 1 (Leaf))) 2 (Leaf))) #(3 1 2)))))

(show "The elements of a tree, from left to right." program)

(define flatten (program->procedure definitions 'flatten '(-> tree list) program))

(show "The program runs as a Scheme procedure."
      (flatten '(Node (Leaf) 100 (Node (Node (Leaf) 200 (Leaf)) 300 (Leaf)))))

;; No examples at all: a reference answers each wrong program with one.
(define parity '((data bool (False) (True)) (data nat (Z) (S nat))))

(define (against-odd? candidate)
  (or-map (lambda (n) (and (not (eq? (candidate n) (odd? n))) `((,n) ,(odd? n))))
          (iota 10)))

(show "A program found from counterexamples, as source that needs only Guile."
      (program->scheme parity 'odd '(-> nat bool)
                       (synthesize parity 'odd '(-> nat bool) '() #:refute against-odd?)))

;; The same constraints work in an ordinary query, where logic variables are holes.
(define task (make-task definitions 'reverse '(-> list list)))
(define examples '(((#()) #()) ((#(1 2 3)) #(3 2 1))))

(define (sketch step)
  `(lambda (l) (match l ((Nil) (Nil)) ((Cons h t) ,step))))

(define (reverso step)
  (conj (well-typedo task (sketch step))
        (fitso task (sketch step) examples)))

(show "Before any search, types and examples have been pushed into the hole."
      (run* (hole)
        (let ((program (sketch `(append t ,hole))))
          (conj (well-typedo task program)
                (fitso task program '(((#(1 0)) #(0 1))))))))

(show "A sketch that cannot work fails at once, whatever is in its hole."
      (run* (hole) (reverso `(Cons h ,hole))))

(show "The search fills the hole."
      (run 1 (step) (reverso step) (fillo (sketch step))))

(define doubling
  (make-task '((data nat (Z) (S nat))
               (define add (-> nat nat nat) (lambda (a b) (match a ((Z) b) ((S p) (S (add p b)))))))
             'double '(-> nat nat)))

(define (doubleso program)
  (conj (well-typedo doubling program)
        (fitso doubling program '(((0) 0) ((1) 2) ((3) 6)))))

(show "The whole program can be the hole."
      (run 1 (program) (doubleso program) (fillo program)))

(show "Other goals prune the search too."
      (run 1 (program) (doubleso program) (absento 'add program) (fillo program)))
