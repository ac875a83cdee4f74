;;; The optimisations change neither the stores nor the order of firings.
(use-modules ((chrkanren) #:select (succeed var?))
             (ice-9 control) (ice-9 match) (ice-9 receive) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support programs) (support random) (support techniques)
             (support terms))

(define most-firings 200)
(define record-firing (make-parameter #f))

(define (fired! . firing)
  ((record-firing) (map-leaves (lambda (leaf) (if (var? leaf) '_ leaf)) firing))
  succeed)

(define (recording definition)
  "Make each rule in DEFINITION report its number and its variables when it fires."
  (match definition
    (('define-rules . rules)
     `(define-rules
        ,@(map (lambda (rule n)
                 (receive (heads body) (break (lambda (part) (eq? part '=>)) rule)
                   `(,@heads => (fired! ,n ,@(cadr rule)) ,@(cdr body))))
               rules
               (iota (length rules)))))
    (other other)))

(define (observe query setting)
  "Return the answers of the thunk QUERY, or #f if it fires too often, and its firings."
  (let* ((firings '())
         (answers (let/ec give-up
                    (parameterize ((record-firing
                                    (lambda (firing)
                                      (set! firings (cons firing firings))
                                      (when (= (length firings) most-firings) (give-up #f)))))
                      (with-setting setting (query))))))
    (list answers (reverse firings))))

(define (observations program queries settings)
  "Observe each of QUERIES with each of SETTINGS."
  (let ((module (module-using '(chrkanren))))
    (module-define! module 'fired! fired!)
    (call-with-program module program
      (lambda (engine)
        (map (lambda (query)
               (let ((thunk (engine `(lambda () ,query))))
                 (map (lambda (setting) (observe thunk setting)) settings)))
             queries)))))

(define (on-against-off generate largest-query)
  (lambda ()
    (parameterize ((built-ins? #t))
      (receive (signatures program) (generate)
        (let* ((queries (several 5 5 (random-query signatures (between 2 largest-query))))
               (settings (cons all-on each-off))
               (recorded (map cons queries
                              (observations (map recording program) queries
                                            (cons all-off settings))))
               (finished (filter caadr recorded)))
          (append
           (append-map (match-lambda
                         ((query off . others)
                          (map (lambda (other setting) (agreement off other setting program query))
                               others settings)))
                       recorded)
           ;; A body that calls Scheme may be compiled differently from one that does not.
           (map (match-lambda*
                  (((query (expected _) . _) ((actual _)))
                   (agreement expected actual program query)))
                finished
                (observations program (map car finished) (list all-on)))))))))

(test-topic "optimizations"
  (test-equal "firings are recorded in order"
    '(((((())) ((0 2) (0 1) (1)))))
    (observations
     (map recording '((define-constraint (down n))
                      (define-rules
                        (forall (n) (forget (down n)) (ground positive? n) => (down (- n 1)))
                        (forall () (forget (down 0)) => succeed))))
     '((run* () (down 2)))
     (list all-on)))
  (test-property "programs that depend on the order of execution"
    (scaled 200 4) (on-against-off arbitrary-program 10))
  (test-property "confluent programs"
    (scaled 60 2) (on-against-off confluent-program 2)))
