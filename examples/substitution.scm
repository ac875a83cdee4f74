;;; Capture-avoiding substitution, and the reduction of λ-terms that rests on it.
;;;
;;;   e ::= (var a) | (app e e) | (lam (tie a e))
(use-modules (chrkanren) (chrkanren nominal))

(define (lam name body) `(lam ,(tie name body)))
(define (app f x) `(app ,f ,x))
(define (var name) `(var ,name))

(define-relation (substo e name new out)
  "OUT is E with NEW for each free occurrence of NAME."
  (conde
    ((== e (var name)) (== out new))
    ((fresh (other) (== e (var other)) (hasho name other) (== out e)))
    ((fresh (f x f* x*)
       (== e (app f x)) (== out (app f* x*))
       (substo f name new f*) (substo x name new x*)))
    ;; Matching a tie against a new name renames the binder, so it cannot capture anything.
    ((fresh-nom (c)
       (fresh (body body*)
         (== e (lam c body)) (== out (lam c body*))
         (hasho c new)
         (substo body name new body*))))))

(define-relation (head-normalo e out)
  "E reduces to OUT, a variable, an abstraction or a stuck application, by the leftmost redexes."
  (conde
    ((fresh (a) (== e (var a)) (== out e)))
    ((fresh (abstraction) (== e `(lam ,abstraction)) (== out e)))
    ((fresh (f x value)
       (== e (app f x))
       (head-normalo f value)
       (conde
         ((fresh-nom (a)
            (fresh (body next)
              (== value (lam a body)) (hasho a x)
              (substo body a x next)
              (head-normalo next out))))
         ((fresh (tag rest) (== value (cons tag rest)) (=/= tag 'lam) (== out (app value x)))))))))

(define (report title answers)
  (format #t "~a~%" title)
  (for-each (lambda (answer) (format #t "  ~s~%" answer)) answers))

(report "Putting b for a in fn b => a b renames the binder:"
        (run* (out) (fresh-nom (a b) (substo (lam b (app (var a) (var b))) a (var b) out))))
(report "A bound name is left alone:"
        (run* (out) (fresh-nom (a b) (substo (lam a (var a)) a (var b) out))))
(report "Backward, the terms in which putting b for a gives b b:"
        (run* (e) (fresh-nom (a b) (substo e a (var b) (app (var b) (var b))))))
(report "(fn x => fn y => x) y is a function that returns the free y:"
        (run* (out) (fresh-nom (x y) (head-normalo (app (lam x (lam y (var x))) (var y)) out))))
