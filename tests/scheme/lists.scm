;;; (chrkanren lists): each relation forwards, backwards and on partly known lists.
(use-modules (chrkanren minikanren)
             (chrkanren lists)
             (srfi srfi-64)
             (support harness))

(define (swapo pair swapped)
  (fresh (left right)
    (conso left right pair)
    (conso right left swapped)))

(test-topic "lists"
  (test-equal "nullo makes the empty list" '(()) (run* (q) (nullo q)))
  (test-equal "conso builds a pair" '((1 2)) (run* (q) (conso 1 '(2) q)))
  (test-equal "conso takes a pair apart" '((1 (2))) (run* (a d) (conso a d '(1 2))))
  (test-equal "caro and cdro each fix a half" '((1 . 2)) (run* (q) (caro q 1) (cdro q 2)))
  (test-equal "pairo leaves both halves open" '((_.0 . _.1)) (run* (q) (pairo q)))
  (test-equal "the empty list is no pair" '() (run* (q) (pairo '())))
  (test-equal "singletono makes a list of one" '((_.0)) (run* (q) (singletono q)))
  (test-equal "listo makes short lists first" '(() (_.0) (_.0 _.1)) (run 3 (q) (listo q)))
  (test-equal "listo refuses a dotted list" '() (run* (q) (listo '(1 . 2))))
  (test-equal "make-listo makes a list" '((_.0 _.1)) (run* (q) (make-listo 2 q)))
  (test-equal "make-listo measures one" '(2) (run* (n) (make-listo n '(a b))))
  (test-equal "make-listo with neither known" '((0 ()) (1 (_.0))) (run 2 (n q) (make-listo n q)))
  (test-raises "make-listo refuses a negative length" ("make-listo" "-1")
    (run* (q) (make-listo -1 q)))
  (test-equal "same-lengtho copies a spine" '((_.0 _.1)) (run* (q) (same-lengtho q '(a b))))

  (test-equal "appendo joins" '((1 2 3)) (run* (q) (appendo '(1) '(2 3) q)))
  (test-equal "appendo finds every split, shortest front first"
    '((() (1 2)) ((1) (2)) ((1 2) ()))
    (run* (front back) (appendo front back '(1 2))))
  (let ([items (iota (scaled 20000 50))])
    (test-equal "appendo joins long lists"
      (list (append items items))
      (run* (q) (appendo items items q))))
  (test-equal "reverseo ends forwards" '((3 2 1)) (run* (q) (reverseo '(1 2 3) q)))
  (test-equal "reverseo ends backwards" '((3 2 1)) (run* (q) (reverseo q '(1 2 3))))
  (test-equal "reverseo makes palindromes"
    '(() (_.0) (_.0 _.0) (_.0 _.1 _.0))
    (run 4 (q) (reverseo q q)))
  (let ([orders '((1 2 3) (1 3 2) (2 1 3) (2 3 1) (3 1 2) (3 2 1))])
    (test-same-items "permuteo ends forwards" orders (run* (q) (permuteo '(1 2 3) q)))
    (test-same-items "permuteo ends backwards" orders (run* (q) (permuteo q '(1 2 3)))))

  (test-equal "membero answers once for each position" '(a b a) (run* (q) (membero q '(a b a))))
  (test-equal "membero makes lists that hold an element"
    '((a . _.0) (_.0 a . _.1))
    (run 2 (q) (membero 'a q)))
  (test-equal "not-membero constrains a value that comes later"
    '(b)
    (run* (q) (not-membero q '(a c)) (membero q '(a b c))))
  (test-equal "distincto constrains elements that come later"
    '(c)
    (run* (q) (distincto `(a ,q b)) (membero q '(a b c))))
  (test-equal "distincto refuses a repeat" '() (run* (q) (distincto '(a b a))))
  (test-equal "selecto removes any one occurrence"
    '((b a) (a b))
    (run* (q) (selecto 'a '(a b a) q)))
  (test-equal "selecto inserts anywhere" '((x a) (a x)) (run* (q) (selecto 'x q '(a))))
  (test-equal "rembero removes only the first" '((b a)) (run* (q) (rembero 'a '(a b a) q)))
  (test-equal "rembero of an unknown element covers each case once"
    '((a (b)) (b (a)) ((_.0 (a b)) (=/= ((_.0 a)) ((_.0 b)))))
    (run* (x others) (rembero x '(a b) others)))

  (let ([env '((x . 1) (y . 2) (x . 3))])
    (test-equal "lookupo finds the first entry" '(1) (run* (q) (lookupo 'x env q)))
    (test-equal "lookupo skips shadowed entries"
      '((x 1) (y 2))
      (run* (name value) (lookupo name env value)))
    (test-equal "lookupo fails on a missing name" '() (run* (q) (lookupo 'z env q))))

  (test-equal "everyo takes a constraint"
    '(((_.0 _.1) (sym _.0 _.1)))
    (run* (x y) (everyo symbolo (list x y))))
  (test-equal "everyo fails if one element does" '() (run* (q) (everyo pairo '((1) 2))))
  (test-equal "mapo runs a library relation" '((1 3)) (run* (q) (mapo caro '((1 2) (3 4)) q)))
  (test-equal "mapo runs a procedure backwards"
    '(((2 . 1) (4 . 3)))
    (run* (q) (mapo swapo q '((1 . 2) (3 . 4))))))
