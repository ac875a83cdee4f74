;;; Random linear constraints, in several orders, against a naive Fourier-Motzkin model.
(use-modules (chrkanren) (chrkanren rationals) (chrkanren search) (ice-9 match) (srfi srfi-1)
             (srfi srfi-26) (srfi srfi-64) (support harness) (support random))

;;; The model.  A constraint (relation constant a b c d) compares constant + a w + ... + d z with 0.

(define width 4)
(define (negate sum) (map - sum))

(define (inequalities constraint)
  (match constraint
    (('= . sum) `((>= . ,sum) (>= . ,(negate sum))))
    (('< . sum) `((> . ,(negate sum))))
    (('<= . sum) `((>= . ,(negate sum))))
    (_ (list constraint))))

(define (eliminate position system)
  (define (at constraint) (list-ref constraint (+ position 2)))
  (define (join lower upper)
    (cons (if (memq '> (list (car lower) (car upper))) '> '>=)
          (map (lambda (a b) (- (/ a (at lower)) (/ b (at upper)))) (cdr lower) (cdr upper))))
  (delete-duplicates
   (append (filter (compose zero? at) system)
           (append-map (lambda (lower)
                         (map (cut join lower <>) (filter (compose negative? at) system)))
                       (filter (compose positive? at) system)))))

(define (disequality? constraint) (eq? (car constraint) '=/=))
(define (convex-part constraints) (append-map inequalities (remove disequality? constraints)))

(define (satisfiable? constraints)
  (define (solvable? system)
    (every (match-lambda ((relation n . _) (if (eq? relation '>) (> n 0) (>= n 0))))
           (fold eliminate system (iota width))))
  (let ((system (convex-part constraints)))
    ;; Finitely many hyperplanes cover a convex set only if one of them does.
    (and (solvable? system)
         (every (match-lambda
                  ((_ . sum) (or (solvable? (acons '> sum system))
                                 (solvable? (acons '> (negate sum) system)))))
                (filter disequality? constraints)))))

(define (implies? constraints constraint)
  (not (satisfiable? (acons (assq-ref '((= . =/=) (=/= . =) (< . >=) (<= . >) (> . <=) (>= . <))
                                      (car constraint))
                            (cdr constraint) constraints))))

(define (bounds-of-first constraints)
  (let* ((system (fold eliminate (convex-part constraints) (iota (- width 1) 1)))
         (limits (lambda (side?)
                   (filter-map (match-lambda ((_ n a . _) (and (side? a) (/ (- n) a)))) system))))
    (list (reduce max -inf.0 (limits positive?)) (reduce min +inf.0 (limits negative?)))))

;;; Between the model and the solver

(define (unit position) (cons 0 (list-tabulate width (lambda (i) (if (= i position) 1 0)))))

(define (random-constraint relations)
  (define (coefficient) (if (chance? 0.5) 0 (pick '(1 1 1 -1 -1 -1 2 -3 1/2))))
  (if (chance? 0.25)
      (cons (pick relations) (map - (unit (random width)) (unit (random width))))
      (cons* (pick relations) (pick '(0 0 0 1 -1 2 -3/2)) (several width width (coefficient)))))

(define (random-system relations)
  (let ((constraints (several 1 5 (random-constraint relations))))
    ;; Two constraints and the negative of their sum make equations in disguise.
    (if (and (chance? 0.3) (pair? (cdr constraints)))
        (match-let ((((_ . a) (_ . b) . rest) constraints))
          `((>= . ,a) (>= . ,b) (<= . ,(map + a b)) ,@rest))
        constraints)))

(define (constraint->goal constraint xs)
  (match-let* (((relation constant . coefficients) constraint)
               (terms (remove (compose zero? car) (map cons coefficients xs))))
    (match (cons* relation constant terms)
      (('= 0 (a . x) (b . y)) (=> next) (if (= a (- b)) (== x y) (next)))
      (('= _ (a . x)) (== x (/ (- constant) a)))
      (_ (holdsq `(,relation (+ ,@(map (lambda (term) `(* ,(car term) ,(cdr term))) terms))
                             ,(- constant)))))))

(define (system->goal constraints . xs)
  (apply conj (map (cut constraint->goal <> xs) constraints)))

(define (answer->constraints answer)
  "Return the equations that the values of ANSWER stand for, and the constraints in its entries."
  (define (sum expression)
    (match expression
      ((? number?) (cons expression (make-list width 0)))
      ((? symbol?) (unit (list-index (cut eq? expression <>) (car answer))))
      (('* n x) (map (cut * n <>) (sum x)))
      (('+ . operands) (apply map + (map sum operands)))))
  (values (map (lambda (value i) (cons '= (map - (unit i) (sum value)))) (car answer) (iota width))
          (filter-map (match-lambda
                        (('holdsq ('not ('= a b))) (cons '=/= (map - (sum a) (sum b))))
                        (('holdsq (relation a b)) (cons relation (map - (sum a) (sum b))))
                        (('num _) #f))
                      (cdr answer))))

(define (faults answer wanted)
  "Return what is wrong with ANSWER, as a way to state the constraints WANTED."
  (define-values (equations entries) (answer->constraints answer))
  (define said (append equations entries))
  (define (forced? a b) (implies? said (cons '= (map - (unit a) (unit b)))))
  (define shown (iota (length (car answer))))
  (filter-map
   (match-lambda ((fault . present?) (and present? fault)))
   `((too-weak . ,(not (every (cut implies? said <>) wanted)))
     (too-strong . ,(not (every (cut implies? wanted <>) said)))
     (redundant . ,(any (lambda (entry) (implies? (delq entry said) entry)) entries))
     (unbound . ,(and (symbol? (caar answer)) (apply = (bounds-of-first said))))
     (unaliased . ,(any (lambda (i value) (and (not (eqv? value (caar answer))) (forced? 0 i)))
                        shown (car answer))))))

(define (orders constraints)
  (list constraints (reverse constraints) (shuffle constraints)))

(define (check-answers constraints wanted query)
  (let* ((possible? (satisfiable? constraints))
         (results (map query (orders constraints))))
    (map (lambda (answers)
           (agreement (if possible? '(()) '()) (map (cut faults <> wanted) answers)
                      constraints answers))
         (delete-duplicates results))))

(define convex '(= < <= <= > >= >=))
(define rounds (string->number (or (getenv "CHRKANREN_ROUNDS") (scaled "40" "4"))))

(test-topic "rationals-properties"
  (test-property "an answer says what the constraints do, and nothing twice" rounds
    (lambda ()
      (let ((constraints (random-system (cons '=/= convex))))
        (check-answers constraints constraints
                       (lambda (order) (run* (w x y z) (system->goal order w x y z)))))))

  (test-property "hidden variables are projected away, also from a copy" rounds
    (lambda ()
      (let* ((constraints (random-system convex))
             (wanted (fold eliminate (convex-part constraints) '(2 3))))
        (check-answers constraints wanted
                       (lambda (order)
                         (run* (a b)
                           (fresh (w x y z)
                             (system->goal order w x y z)
                             (if (chance? 0.5)
                                 (== (list w x) (list a b))
                                 (copy-termo (list w x) (list a b))))))))))

  (test-property "a projection with disequalities has the same points" rounds
    (lambda ()
      (let* ((constraints (random-system '(=/= =/= <= >= >= <)))
             (answers (run* (w) (fresh (x y z) (system->goal constraints w x y z)))))
        (define (admits? point)
          (match answers
            (() #f)
            ((((value) . entries))
             (pair? (run 1 (a b c d)
                      (let ((fill (lambda (term)
                                    (let fill ((term term))
                                      (cond ((pair? term) (map fill term))
                                            ((assq term `((_.0 . ,a) (_.1 . ,b)
                                                          (_.2 . ,c) (_.3 . ,d)))
                                             => cdr)
                                            (else term))))))
                        (apply conj (== (fill value) point)
                               (filter-map (match-lambda (('holdsq f) (holdsq (fill f))) (_ #f))
                                           entries))))))))
        (map (lambda (point)
               (agreement (satisfiable? (cons `(= ,(- point) 1 0 0 0) constraints)) (admits? point)
                          constraints answers point))
             '(-1 0 1)))))

  (test-property "bounds and optima" rounds
    (lambda ()
      (let* ((constraints (random-system (cons '=/= convex)))
             (bounds (and (satisfiable? constraints) (bounds-of-first constraints)))
             (reached? (and bounds (exact? (car bounds))
                            (satisfiable? (cons `(= ,(- (car bounds)) 1 0 0 0) constraints)))))
        (append-map
         (lambda (order)
           (list (agreement (if bounds (list bounds) '())
                            (map car (run* (low high)
                                       (fresh (w x y z)
                                         (system->goal order w x y z) (boundsq w low high))))
                            order)
                 (agreement (if reached? (list (car bounds)) '())
                            (map caar (run* (w)
                                        (fresh (x y z) (minimizeq w (system->goal order w x y z)))))
                            order)))
         (orders constraints))))))
