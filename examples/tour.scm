;;; A tour of chrkanren: relations, constraints, solvers written as rules, and the libraries.
(use-modules (chrkanren) (chrkanren debug) (chrkanren fd) (chrkanren nominal) (chrkanren rules)
             (chrkanren search) (chrkanren tables) (ice-9 pretty-print) (srfi srfi-1))

(define (section title)
  (format #t ";;; ~a~%~%" title))

(define (print-query query answers)
  (pretty-print query #:width 100 #:max-expr-width 100)
  (if (null? answers)
      (format #t "  no answer~%")
      (for-each (lambda (answer) (format #t "  ~s~%" answer)) answers))
  (newline))

(define-syntax-rule (show query)
  (print-query 'query query))

(section "A relation runs in every direction.  An answer starts with the list of values.")

(define-relation (appendo front back whole)
  (conde
    ((== front '()) (== back whole))
    ((fresh (first rest more)
       (== front (cons first rest))
       (== whole (cons first more))
       (appendo rest back more)))))

(show (run* (whole) (appendo '(a b) '(c) whole)))
(show (run* (front back) (appendo front back '(a b))))
(show (run 3 (front whole) (appendo front '(z) whole)))

(section "Constraints wait until they can be decided.  Those still waiting follow the values.")

(show (run* (x y) (symbolo x) (=/= x y)))
(show (run* (x) (absento 'b x) (fresh (rest) (appendo x rest '(a b c)))))

(section "Four rules make a solver for partial orders.")

(define-constraint (leq x y))
(define-rules
  (forall reflexivity (x) (forget (leq x x)))
  (forall antisymmetry (x y) (forget (leq x y) (leq y x)) => (== x y))
  (forall idempotence (x y) (leq x y) (forget (leq x y)))
  (forall transitivity (x y z) (leq x y) (leq y z) => (leq x z)))

(show (run* (x y z) (leq x y) (leq y z)))
(show (run* (x y z) (leq x y) (leq y z) (leq z x)))

(section "Guards and bodies may use any Scheme.  This rule gives the order its numbers.")

(define-rules
  (forall numbers (m n) (forget (leq m n)) (ground number? m) (ground number? n)
    => (if (<= m n) succeed fail)))

(show (run* (x) (leq 3 x) (leq x 2)))
(show (run* (x) (leq 2 x) (leq x 5) (conde ((== x 1)) ((== x 4)) ((== x 9)))))

(section "The search is fair: an endless rule does not starve another branch.")

(define-constraint (forever))
(define-rules (forall () (forget (forever)) => (forever)))

(show (run 1 (q) (conde ((forever)) ((== q 'done)))))

(section "Rules can extend unification.  Here the order within a couple does not matter.")

(define (couple a b) (vector 'couple a b))
(define-rules
  (forall (a b c d) (forget (== (couple a b) (couple c d)))
    => (conde ((== a c) (== b d))
              ((== a d) (== b c)))))

(show (run* (x y) (== (couple x y) (couple 'salt 'pepper))))
(show (run* () (=/= (couple 1 2) (couple 2 1))))

(section "Facts are indexed, and a tabled relation ends even if it is left recursive.")

(define-facts (road from to) '((ayr bath) (bath cork) (cork ayr) (cork deal)))
(define-tabled (route from to)
  (conde ((fresh (via) (route from via) (road via to)))
         ((road from to))))

(show (run* (town) (route 'ayr town) (failso (route town 'ayr))))
(show (run* (towns) (fresh (town) (findallo town (road 'cork town) towns))))

(section "On request, the search is Prolog's.")

(show (run* (x) (depth-first (conde ((appendo x '(b) '(a b))) ((== x 'later))))))

(section "Finite domains have expressions and optimisation.")

(show (run* (chairs tables profit)
        (maximizefd profit
          (holdsfd `(and (>= ,chairs 0) (>= ,tables 0) (<= (+ (* 3 ,chairs) (* 7 ,tables)) 40)
                         (= ,profit (+ (* 2 ,chairs) (* 5 ,tables))))))))

(section "Terms with binders are equal up to the renaming of bound names.")

(show (run* (body) (fresh-nom (a b) (== (tie a body) (tie b (list 'twice b b))))))

(section "A checker finds rules whose result depends on their order.")

(define-constraint (coin side))
(call-with-rule-scope
 (lambda ()
   (define-rules
     (forall (side) (forget (coin side)) => (== side 'heads))
     (forall (side) (forget (coin side)) => (== side 'tails)))
   (let ((tosses (take-right (defined-rules) 2)))
     (format #t "~a~%" (check-confluence tosses #:port (%make-void-port "w"))))))
