;; Fill the holes in recursive functions so that they fit examples.
(include-from-peer "full-interp.scm")

;; NAME, defined as FUNCTION, gives RESULTS for CALLS, and mentions none of their numbers.
(defrel (fitso name function calls results)
  (absento 1 function) (absento 2 function) (absento 3 function)
  (absento 4 function) (absento 5 function) (absento 6 function)
  (evalo `(letrec ((,name ,function)) (list . ,calls)) results))

(defrel (appendingo test base head)
  (fitso 'append `(lambda (xs ys) (if ,test ,base (cons ,head (append (cdr xs) ys))))
         '((append '() '()) (append '(1) '(2)) (append '(3 4) '(5 6)))
         '(() (1 2) (3 4 5 6))))

(defrel (taking-lasto tested base)
  (fitso 'last `(lambda (xs) (if (null? ,tested) ,base (last (cdr xs))))
         '((last '(1)) (last '(2 3)) (last '(4 5 6)))
         '(1 3 6)))

(defrel (mappingo head)
  (fitso 'map `(lambda (f xs) (if (null? xs) xs (cons ,head (map f (cdr xs)))))
         '((map car '((1 2))) (map list '(3 4)) (map cdr '((5 6))))
         '((1) ((3) (4)) ((6)))))

;; The easiest come first.
(define problems
  (list (lambda () (run 1 (base) (taking-lasto '(cdr xs) base)))
        (lambda () (run 1 (base head) (appendingo '(null? xs) base head)))
        (lambda () (run 1 (tested) (taking-lasto tested '(car xs))))
        (lambda () (run 1 (head) (mappingo head)))
        (lambda () (run 1 (test head) (appendingo test 'ys head)))))

(define (benchmark count)
  (map (lambda (solve) (solve)) (list-head problems count)))
