;;; The goals that look at the search: findallo, failso, copy-termo and storedo.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren search) (chrkanren tables)
             (srfi srfi-64) (support harness))

(define-facts (parent a b) '((al bo) (bo cy) (bo di)))
(define-tabled (kin a b) (conde ((kin b a)) ((fresh (c) (kin a c) (kin c b))) ((parent a b))))
(defrel (naturalo n) (conde ((== n 'z)) ((fresh (m) (== n `(s ,m)) (naturalo m)))))

(define-constraint (stock item n) #f)
(define-constraint (odd n))
(define-constraint (sell item))
(define-rules
  (forall (n) (forget (odd n)) (ground number? n) => (if (odd? n) succeed fail))
  (forall (item n) (forget (sell item) (stock item n))))

(test-topic "aggregates"
  (test-equal "findallo sees the branch's bindings"
    '((cy di)) (run* (kids) (fresh (p c) (== p 'bo) (findallo c (parent p c) kids))))
  (test-equal "and leaves none" '((_.0 (bo))) (run* (c kids) (findallo c (parent 'al c) kids)))
  (test-equal "likewise the store"
    '(((sold) (3)))
    (run* (inside after)
      (stock 'nut 3)
      (findallo 'sold (conj (sell 'nut) (failso (fresh (n) (storedo (stock 'nut n))))) inside)
      (fresh (n) (findallo n (storedo (stock 'nut n)) after))))
  (test-equal "with no answers, the list is empty" '(()) (run* (all) (findallo 1 fail all)))
  (test-same-items "each branch has a list of its own"
    '((al (bo)) (bo (cy di)))
    (run* (p kids) (membero p '(al bo)) (fresh (c) (findallo c (parent p c) kids))))
  (test-equal "each item has variables and constraints of its own"
    '(((_.0 _.1) (num _.1) (odd _.0)))
    (run* (all) (fresh (x) (findallo x (conde ((odd x)) ((numbero x))) all))))
  (test-equal "it nests, inside depth-first too"
    '(((bo (cy di)) (cy ()) (di ())))
    (run* (all)
      (depth-first
       (fresh (p c g kids)
         (findallo (list c kids) (conj (parent p c) (findallo g (parent c g) kids)) all)))))
  (test-equal "a table is seen complete"
    '(4) (run* (n) (fresh (x all) (findallo x (kin 'al x) all) (project (all) (== n (length all))))))
  (test-equal "an endless one starves no one"
    '(1) (run 1 (q) (conde ((fresh (n) (findallo n (naturalo n) q))) ((== q 1)))))
  (test-raises "its goal must be one" ("expected a goal" "7") (run* (q) (findallo q 7 q)))

  (test-equal "negation as failure"
    '(cy) (run* (p) (membero p '(al bo cy)) (failso (fresh (c) (parent p c)))))
  (test-equal "one answer is enough" '() (run* (n) (failso (naturalo n))))
  (test-equal "it binds nothing" '(_.0) (run* (x) (failso (failso (== x 1)))))

  (test-equal "a copy has new variables"
    '(((_.0 _.0 1) (_.1 _.1 1))) (run* (a b) (fresh (x) (== a (list x x 1)) (copy-termo a b))))
  (test-equal "under the same constraints"
    '(3) (run* (b) (fresh (a) (odd a) (=/= a 1) (copy-termo a b) (== a 5) (membero b '(1 2 3)))))

  (test-equal "the store is read oldest first"
    '(3 5) (run* (n) (stock 'nut 3) (stock 'bolt 4) (stock 'nut 5) (storedo (stock 'nut n))))
  (test-equal "a stored variable unifies with an atom, and so does an equal one"
    '(("nut" 3) (_.0 5))
    (run* (part n)
      (stock part 3) (stock "bolt" 4) (stock "nut" 5) (storedo (stock (string-copy "nut") n))))
  (test-raises "it must have its arguments" ("stock")
    (run* (x) (stock 'nut 3) (storedo (stock 'nut 3 4))))
  (test-raises "only a constraint can be stored" ("storedo" "parent")
    (run* (x) (storedo (parent x x)))))
