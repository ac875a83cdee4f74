;;; Partners that a comparison selects are found without trying the others, and in the same order.
(use-modules (chrkanren) (chrkanren rules) (chrkanren search) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support random) (support rules) (support techniques))

(define-constraint (event key time) #f)
(define-constraint (clock time) #f)
(define width 3)
(define size (scaled 600 20))

(define (any-time)
  (let ((whole (between 0 (* 4 size))))
    (one-of (6 whole) (2 (* whole 1.1)) (1 (/ whole 3)) (1 (+ whole (expt 2 60))))))

(define (any-goal)
  (one-of (60 (event (pick '(a a a a a a b)) (any-time)))
          (6 (clock (any-time)))
          (1 (event 'a (pick '(+inf.0 -inf.0 +nan.0))))
          (2 (let ((time (any-time)) (other (any-time)))
               (fresh (x y) (event y x) (clock other) (== x time) (== y 'a))))
          (2 (let ((time (any-time))) (conde ((event 'a time) (clock time) fail) (succeed))))))

(define (with-and-without)
  (let ((goals (list-tabulate size (lambda (_) (any-goal)))))
    (map (lambda (goal)
           (agreement (with-setting '(ordered-indexes) (notes goal)) (notes goal)))
         (list (apply conj goals) (depth-first (apply conj goals))))))

(define-syntax-rule (test-invisible name rule ...)
  (with-rules (rule ...) (test-property name 1 with-and-without)))

(define calls 0)
(define (counted? time) (set! calls (+ calls 1)) #t)

(test-topic "ordered indexes"
  (test-invisible "a window"
    (forall (k a b) (event k a) (event k b) (ground (lambda (a b) (< a b (+ a width))) a b)
      => (note (cons a b))))
  (test-invisible "a distance, and an expiry"
    (forall (a b) (clock a) (event _ b) (ground (lambda (a b) (<= (abs (- a b)) 2.2)) a b)
      => (note (cons a b)))
    (forall (a b) (clock a) (forget (event _ b)) (ground > (- a (* 4 size)) b) (ground < b 99)
      => (note b)))
  (test-invisible "a first match, and an absence"
    (forall (a b) (forget (clock a)) (forget (event 'a b)) (ground >= b a) => (note (cons a b)))
    (forall (a b) (event 'a a) (none-of (event _ b) (ground < a b (+ a 9))) => (note a)))
  (let ((+ -))
    (test-invisible "a name that is not Guile's procedure"
      (forall (a b) (event _ a) (event _ b) (ground (lambda (a b) (< (+ a 3) b a)) a b)
        => (note (cons a b)))))

  (with-rules ((forall (a b) (clock a) (event _ b)
                 (ground (lambda (a b) (and (counted? b) (= a b))) a b)))
    (test-assert "most candidates are never tried"
      (let ((times (iota (scaled 400 0))))
        (run* () (apply conj (map (lambda (time) (event 'a time)) times))
          (apply conj (map clock (append times times times))))
        (<= calls (* (length times) (length times)))))))
