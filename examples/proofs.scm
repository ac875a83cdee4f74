;;; Type inference for the λ-calculus.  Read as a logic, a type is a proposition and a term that has
;;; it is a proof, so the same relation run backward is a theorem prover.
;;;
;;;   e ::= (var a) | (app e e) | (lam (tie a e))        t ::= symbol | (t -> t)
(use-modules (chrkanren) (chrkanren nominal))

(define (lam name body) `(lam ,(tie name body)))
(define (app f x) `(app ,f ,x))
(define (var name) `(var ,name))

;; Each binder is opened with a new name, so no entry of a context hides another.
(define-relation (lookupo context name type)
  (fresh (entry outer)
    (== context (cons entry outer))
    (conde ((== entry (cons name type))) ((lookupo outer name type)))))

(define-relation (typeo context e type)
  (conde
    ((fresh (name) (== e (var name)) (lookupo context name type)))
    ((fresh-nom (x)
       (fresh (body from to)
         (== e (lam x body)) (== type `(,from -> ,to))
         (typeo `((,x . ,from) . ,context) body to))))
    ((fresh (f argument from)
       (== e (app f argument))
       (typeo context f `(,from -> ,type))
       (typeo context argument from)))))

(define (report title answers)
  (format #t "~a~%" title)
  (for-each (lambda (answer) (format #t "  ~s~%" (caar answer))) answers)
  (when (null? answers) (format #t "  none~%")))

(report "The type of fn f => fn g => fn x => f (g x):"
        (run* (type)
          (fresh-nom (f g x)
            (typeo '() (lam f (lam g (lam x (app (var f) (app (var g) (var x)))))) type))))
(report "In fn x => fn x => x the inner binder counts:"
        (run* (type) (fresh-nom (x) (typeo '() (lam x (lam x (var x))) type))))
(report "The types of fn x => x x:"
        (run* (type) (fresh-nom (x) (typeo '() (lam x (app (var x) (var x))) type))))
(report "A proof of p -> (p -> q) -> q:"
        (run 1 (e) (typeo '() e '(p -> ((p -> q) -> q)))))
(report "Filling a hole under two binders, in a proof of p -> q -> p:"
        (run 1 (e) (fresh-nom (a b)
                     (fresh (hole)
                       (== e (lam a (lam b hole)))
                       (typeo '() e '(p -> (q -> p)))))))
(report "A proof of p -> p -> p that is not fn a => fn b => b, however that is written:"
        (run 1 (e) (fresh-nom (a b)
                     (=/= e (lam a (lam b (var b))))
                     (typeo '() e '(p -> (p -> p))))))
