;;; storedo, linked-variables and constrained-variables, whose indexes must change no answer.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren rules) (chrkanren search)
             (chrkanren sets) ((chrkanren engine) #:select (optimizing))
             (ice-9 match) (srfi srfi-1) (srfi srfi-64) (support harness) (support random))

(define-constraint (note key value) #f)
(define-constraint (cell key value) #f)
(define-constraint (erase key) #f)
(define-rules
  (forall (key value) (forget (erase key) (cell key value)))
  (forall (key) (forget (erase key))))

(define variable-count 80)

(define (random-script length)
  (define (variable) `(variable ,(random variable-count)))
  (define (term)
    (one-of (3 (random 6)) (4 (variable)) (2 `(pair ,(term) ,(term)))
            (1 `(set ,(random 2) ,(random 2)))))
  (define (constraint) (one-of (1 note) (1 cell)))
  (define (step)
    (one-of (12 `(post ,(constraint) ,(term) ,(term)))
            (2 `(post ,=/= ,(term) ,(term)))
            (2 `(erase ,(term)))
            (4 `(post ,== ,(variable) ,(term)))
            (4 `(find ,(constraint) ,(term) ,(term)))
            (4 `(variables ,(one-of (2 linked-variables) (1 constrained-variables)) ,(term)))))
  (cond ((zero? length) '())
        ((zero? (random 60))
         `((fork ,(random-script (quotient length 4)) ,(random-script (- length 1)))))
        (else (cons (step) (random-script (- length 1))))))

(define (with-variables count proceed)
  (let next ((count count) (made '()))
    (if (zero? count) (proceed made) (fresh (x) (next (- count 1) (cons x made))))))

(define (script-goal script variables result)
  (define build
    (match-lambda
      (('variable i) (list-ref variables i))
      (('pair a b) (cons (build a) (build b)))
      (('set . elements) (list->set elements))
      (number number)))
  (let follow ((script script) (seen '()))
    (define (observe look summary)
      (fresh (found)
        (look found)
        (project (found) (follow (cdr script) (cons (summary found) seen)))))
    (match script
      (() (== result seen))
      ((('fork a b)) (conde ((follow a seen)) ((follow b seen))))
      ((('post goal a b) . rest)
       (conda ((goal (build a) (build b)) (follow rest seen)) ((follow rest seen))))
      ((('erase key) . rest) (fresh () (erase (build key)) (follow rest seen)))
      ((('find constraint a b) . _)
       (observe (lambda (all) (findallo 1 (storedo (constraint (build a) (build b))) all)) length))
      ((('variables goal term) . _)
       (observe (lambda (all) (goal (build term) all))
                (lambda (all) (map (lambda (x) (if (memq x all) 1 0)) variables)))))))

(define (observations script order techniques)
  (with-fluids ((optimizing techniques))
    (run* (seen)
      (order (with-variables variable-count (lambda (xs) (script-goal script xs seen)))))))

(defrel (eacho n goal)
  (if (zero? n) succeed (conj (goal n) (eacho (- n 1) goal))))

(define many (scaled 20000 100))
(define-syntax-rule (test-linear name goal ...)
  (test-equal name 1 (length (call-with-limits (lambda () (run* (q) goal ...)) #:seconds 60))))

(test-topic "store-lookups"
  (test-property "an index that is kept up agrees with reading the whole store" (scaled 20 1)
    (lambda ()
      (let ((script (random-script (scaled 200 60)))
            (order (pick (list identity (lambda (goal) (depth-first goal))))))
        (list (agreement (observations script order '(store-indexes))
                         (observations script order #t))))))

  (test-equal "a variable that a binding brings into a constraint is linked"
    '(2) (run* (n) (fresh (x y z before after)
                     (note x y) (linked-variables y before) (== x (list z)) (linked-variables z after)
                     (project (after) (== n (length after))))))
  (test-equal "so is one in a later disequality that watches another"
    '(3) (run* (n) (fresh (x y z before after)
                     (note x y) (linked-variables y before)
                     (=/= (list x z) '(1 2)) (linked-variables z after)
                     (project (after) (== n (length after))))))
  (test-equal "a key is compared by the rules on =="
    '(found) (run* (v) (eacho 20 (lambda (i) (note i i)))
               (note (list (set 1 2)) 'found) (storedo (note (list (set 2 1)) v))))

  (test-linear "storedo finds a constraint by any argument"
    (eacho many (lambda (i) (note i (list 'of i))))
    (eacho many (lambda (i) (fresh (key) (storedo (note key (list 'of i))) (storedo (note key `(of ,i)))))))
  (test-linear "also in branches that fail"
    (eacho many (lambda (i) (fresh (v) (failso (storedo (note i v))) (note i 0)))))
  (test-linear "and by a key that was unknown at first"
    (eacho many (lambda (i) (fresh (key v) (note key 0) (storedo (note i v)) (== key i))))))
