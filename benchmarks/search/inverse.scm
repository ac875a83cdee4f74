;; A recursive function, run backwards through an interpreter: every way to split a list.
(include-from-peer "full-interp.scm")

(define (benchmark items)
  (run* (front back)
    (evalo `(letrec ((join (lambda (xs ys)
                             (match xs
                               [`() ys]
                               [`(,head . ,tail) (cons head (join tail ys))]))))
              (join (quote ,front) (quote ,back)))
           (iota items))))
