;; Terms of the simply typed lambda calculus with pairs that have a given type: that is, proofs.
(include "../../scheme/chrkanren/lists.scm")

(defrel (typeo context term type)
  (conde
    [(symbolo term) (lookupo term context type)]
    [(fresh (name body from to)
       (== term `(lambda (,name) ,body))
       (== type `(-> ,from ,to))
       (symbolo name)
       (typeo `((,name . ,from) . ,context) body to))]
    [(fresh (operator operand from)
       (== term `(apply ,operator ,operand))
       (typeo context operator `(-> ,from ,type))
       (typeo context operand from))]
    [(fresh (left right left-type right-type)
       (== term `(cons ,left ,right))
       (== type `(* ,left-type ,right-type))
       (typeo context left left-type)
       (typeo context right right-type))]
    [(fresh (pair other-type)
       (conde
         [(== term `(car ,pair)) (typeo context pair `(* ,type ,other-type))]
         [(== term `(cdr ,pair)) (typeo context pair `(* ,other-type ,type))]))]))

(define (benchmark count)
  (map (lambda (type) (run count (term) (typeo '() term type)))
       '((-> (* a b) (* b a))
         (-> (-> b c) (-> (-> a b) (-> a c)))
         (-> (-> (* a b) c) (-> a (-> b c))))))
