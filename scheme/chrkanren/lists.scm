;;; Relations on pairs and lists.
;;;
;;; Those that The Reasoned Schemer also defines keep its argument order and suspend where it
;;; does, because the order of a program's answers depends on every `fresh' and `conde'.
(define-module (chrkanren lists)
  #:use-module (chrkanren minikanren)
  #:export (nullo conso caro cdro pairo singletono listo make-listo same-lengtho
            appendo reverseo permuteo
            membero not-membero distincto selecto rembero lookupo
            everyo mapo))

;;; Shapes

(defrel (nullo x)
  "X is the empty list."
  (== x '()))

(defrel (conso head tail pair)
  "PAIR is (HEAD . TAIL)."
  (== pair (cons head tail)))

(defrel (caro pair head)
  "HEAD is the car of PAIR."
  (fresh (tail)
    (== pair (cons head tail))))

(defrel (cdro pair tail)
  "TAIL is the cdr of PAIR."
  (fresh (head)
    (== pair (cons head tail))))

(defrel (pairo x)
  "X is a pair."
  (fresh (head tail)
    (== x (cons head tail))))

(defrel (singletono items)
  "ITEMS is a list of one element."
  (fresh (item)
    (== items (list item))))

(defrel (listo items)
  "ITEMS is a proper list."
  (conde
    [(== items '())]
    [(fresh (tail)
       (cdro items tail)
       (listo tail))]))

(defrel (make-listo n items)
  "ITEMS is a list of N elements, where N is a Scheme integer."
  (project (n)
    (cond ((var? n) (measureo items 0 n))
          ((and (exact-integer? n) (>= n 0)) (list-ofo n items))
          (else (scm-error 'wrong-type-arg 'make-listo "expected a length, got ~S"
                           (list n) (list n))))))

(defrel (list-ofo n items)
  (if (zero? n)
      (== items '())
      (fresh (head tail)
        (== items (cons head tail))
        (list-ofo (- n 1) tail))))

(defrel (measureo items counted n)
  (conde
    [(== items '()) (== n counted)]
    [(fresh (head tail)
       (== items (cons head tail))
       (measureo tail (+ counted 1) n))]))

(defrel (same-lengtho xs ys)
  "XS and YS are proper lists of the same length."
  (conde
    [(== xs '()) (== ys '())]
    [(fresh (x x-tail y y-tail)
       (== xs (cons x x-tail))
       (== ys (cons y y-tail))
       (same-lengtho x-tail y-tail))]))

;;; Joining and reordering

(defrel (appendo front back whole)
  "WHOLE is the elements of the list FRONT followed by BACK."
  (conde
    [(== front '()) (== back whole)]
    [(fresh (head tail rest)
       (== front (cons head tail))
       (== whole (cons head rest))
       (appendo tail back rest))]))

(defrel (reverseo items reversed)
  "REVERSED is ITEMS backwards.  The search ends if the length of either is known."
  (same-lengtho items reversed)
  (reverse-ontoo items '() reversed))

(defrel (reverse-ontoo items done reversed)
  (conde
    [(== items '()) (== done reversed)]
    [(fresh (head tail)
       (== items (cons head tail))
       (reverse-ontoo tail (cons head done) reversed))]))

(defrel (permuteo items permuted)
  "PERMUTED is ITEMS in some order, once for each rearrangement of the positions.
The search ends if the length of either is known."
  (same-lengtho items permuted)
  (select-allo items permuted))

(defrel (select-allo items selected)
  (conde
    [(== items '()) (== selected '())]
    [(fresh (head tail others)
       (== selected (cons head tail))
       (selecto head items others)
       (select-allo others tail))]))

;;; Elements

(defrel (membero x items)
  "X is an element of ITEMS, once for each position that holds it."
  (conde
    [(caro items x)]
    [(fresh (tail)
       (cdro items tail)
       (membero x tail))]))

(defrel (not-membero x items)
  "X differs from every element of the proper list ITEMS."
  (everyo (lambda (item) (=/= item x)) items))

(defrel (distincto items)
  "No two elements of the proper list ITEMS are equal."
  (conde
    [(== items '())]
    [(fresh (head tail)
       (== items (cons head tail))
       (not-membero head tail)
       (distincto tail))]))

(defrel (selecto x items others)
  "OTHERS is ITEMS without one occurrence of X, whichever it is."
  (conde
    [(== items (cons x others))]
    [(fresh (head tail rest)
       (== items (cons head tail))
       (== others (cons head rest))
       (selecto x tail rest))]))

(defrel (rembero x items others)
  "OTHERS is ITEMS without the first occurrence of X, or all of ITEMS if there is none."
  (conde
    [(== items '()) (== others '())]
    [(== items (cons x others))]
    [(fresh (head tail rest)
       (== items (cons head tail))
       (=/= head x)
       (== others (cons head rest))
       (rembero x tail rest))]))

(defrel (lookupo name env value)
  "The first entry for NAME in the association list ENV is (NAME . VALUE)."
  (fresh (key found rest)
    (== env `((,key . ,found) . ,rest))
    (conde
      [(== key name) (== found value)]
      [(=/= key name) (lookupo name rest value)])))

;;; A relation over each element

(defrel (everyo relation items)
  "The goal (RELATION item) holds for each element of the proper list ITEMS."
  (conde
    [(== items '())]
    [(fresh (head tail)
       (== items (cons head tail))
       (relation head)
       (everyo relation tail))]))

(defrel (mapo relation xs ys)
  "XS and YS are equally long lists, and the goal (RELATION x y) holds at each position."
  (conde
    [(== xs '()) (== ys '())]
    [(fresh (x x-tail y y-tail)
       (== xs (cons x x-tail))
       (== ys (cons y y-tail))
       (relation x y)
       (mapo relation x-tail y-tail))]))
