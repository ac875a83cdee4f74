;;; What copy-termo and findallo copy.
(use-modules (chrkanren minikanren) (chrkanren fd) (chrkanren lists) (chrkanren nominal)
             (chrkanren search) (chrkanren sets) (srfi srfi-64) (support harness))

(define-constraint (ordered type) #f)
(define-constraint (below x y) #f)
(define-constraint (token name) #f)
(define-constraint (odd-at-end x) #f)
(define-rules (forall (answer x) (reifying answer) (odd-at-end x) (ground even? x) => fail))

(defrel (counto goal n)
  (fresh (all) (findallo 1 goal all) (project (all) (== n (length all)))))
(defrel (repeato n goal)
  (if (zero? n) succeed (conj goal (repeato (- n 1) goal))))

(defrel (choiceo x)
  (conde ((== x 1))
         ((fresh (y z) (infd x y z '(1 2)) (=/=fd x y) (=/=fd y z) (=/=fd x z)))))

(test-topic "copies"
  (test-equal "findallo leaves out an answer whose constraints have no solution"
    '((1)) (run* (all) (fresh (x) (findallo x (choiceo x) all))))
  (test-equal "among sets too"
    '(()) (run* (all) (fresh (a b) (findallo a (conj (subseto a b) (subseto b a) (=/= a b)) all))))
  (test-equal "and by rules of one's own"
    '(()) (run* (all) (fresh (x y) (findallo x (conj (below x y) (infd y '(2 4)) (odd-at-end y)) all))))
  (test-same-items "an answer that has solutions keeps them all"
    '(1 2 3) (run* (y) (fresh (x) (findallo x (infd x '(1 2 3)) (list y)))))
  (test-equal "the caller may still give a domain"
    '((2 4)) (run* (a b) (fresh (x y) (findallo (list x y) (plusfd x x y) `((,a ,b))) (== a 2))))

  (test-equal "a constraint on a kept name alone is not repeated"
    '(1) (run* (n) (fresh-nom (a)
                     (fresh (x y) (token a) (below a x) (copy-termo x y) (counto (storedo (token a)) n)))))
  (test-equal "an inner query keeps the names of an outer one"
    '(1) (run* (n) (fresh-nom (a)
                     (project (a)
                       (== n (length (run* () (copy-termo (tie a a) (tie a a)) (copy-termo a a))))))))
  (test-equal "no link passes through a kept name"
    '(3) (run* (n) (fresh-nom (a)
                     (fresh (x y z w)
                       (below a x) (below a y) (copy-termo x z) (counto (storedo (below a w)) n)))))
  (test-equal "a copy still differs from a kept name"
    '(d) (run* (q) (fresh-nom (c d)
                     (fresh (x y)
                       (=/= x c) (copy-termo x y)
                       (conde ((== y c) (== q 'c)) ((== y d) (== q 'd)))))))

  (test-equal "#:except shares variables"
    '(((_.0 _.1) (_.0 _.2)))
    (run* (a b) (fresh (x y) (== a (list x y)) (copy-termo a b #:except (list x)))))
  (test-equal "those inside the values of bound ones too"
    '((_.0 _.0)) (run* (x y) (fresh (t) (== t `(-> ,x int)) (copy-termo x y #:except (list t)))))
  (test-equal "the constraints on them alone are not copied"
    '(3) (run* (n) (fresh (shared own copy t)
                     (ordered shared) (ordered own)
                     (copy-termo (list shared own) copy #:except (list shared))
                     (counto (storedo (ordered t)) n))))
  (test-equal "nor those that only they lead to"
    '((1 3)) (run* (n m) (fresh (shared own far copy s t)
                           (below own shared) (below shared far) (ordered far)
                           (copy-termo own copy #:except shared)
                           (counto (storedo (ordered t)) n) (counto (storedo (below s t)) m))))
  (test-same-items "a copy stands to a shared variable as its original does"
    '((1 2) (1 3) (2 3))
    (run* (y z) (fresh (x) (infd x z '(1 2 3)) (<fd x z) (copy-termo x y #:except z) (== x 1))))
  (for-each
   (lambda (name relate)
     (test-equal (string-append "a built-in constraint with a shared variable is copied: " name)
       '(2) (run* (y) (fresh (x z)
                        (relate x z) (copy-termo x y #:except (list z))
                        (== z '(1)) (membero y '(1 2))))))
   '("the first pair shared" "the second pair shared" "a part" "absento")
   (list (lambda (x z) (=/= (list z x) '((1) 1)))
         (lambda (x z) (=/= (list x z) '(1 (1))))
         (lambda (x z) (=/= z (list x)))
         (lambda (x z) (absento (list x) z))))
  (test-raises "there is no other keyword" ("keyword") (run* (x y) (copy-termo x y #:but x)))

  (test-equal "a copy costs what is linked with it"
    '(_.0)
    (call-with-limits
     (lambda ()
       (run* (q)
         (fresh-nom (a)
           (fresh (shared)
             (repeato (scaled 20000 100)
                      (fresh (x y)
                        (ordered x) (below a x) (=/= shared x) (copy-termo x y #:except shared)))))))
     #:seconds 60)))
