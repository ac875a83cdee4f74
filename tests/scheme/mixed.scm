;;; Random programs that mix the features have the solutions that brute force finds, however they
;;; are disguised and run.  support/mixed/registry.scm says how a feature joins.
;;;
;;;   guile -L tests/scheme tests/scheme/mixed.scm [SEED COUNT [FEATURE-TO-LEAVE-OUT ...]]
(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-64)
             (support harness) (support techniques)
             (support mixed campaign) (support mixed features) (support mixed registry)
             (support mixed scope) (support mixed shrink))

(define (faults tally)
  (+ (assq-ref tally 'mismatch) (assq-ref tally 'died)))

(define (campaign-with-driver name answers)
  "Return the tally of a few programs, when the only driver to choose is NAME, which calls ANSWERS."
  (leaving-out (map part-name (allowed-parts 'driver))
    (add-driver! name answers)
    (let ((tally #f))
      (with-output-to-string (lambda () (set! tally (run-campaign '(1 2)))))
      tally)))

(define (test-mixed)
  (test-topic "mixed"
    (let ((tally (run-campaign (iota (scaled 40 2) 1))))
      (test-equal "no mismatch, crash or hang" 0 (faults tally))
      (test-assert "few runs are skipped"
        (< (* 10 (assq-ref tally 'skipped)) (assq-ref tally 'agrees))))

    ;; These come last, since they leave faulty parts behind.
    (test-equal "a wrong answer is noticed" 2
      (assq-ref (campaign-with-driver 'inventive (const '(((nowhere 0 0))))) 'mismatch))
    (test-equal "a crash costs one program" 2
      (assq-ref (campaign-with-driver 'fatal (lambda (relation) (kill (getpid) SIGKILL))) 'died))
    (add-wrapper! 'forgetful (lambda (code variables arguments) 'succeed))
    (test-equal "a mismatch is shrunk"
      '((all conj (wrap forgetful (symbolo x)) (pick x) (pick y) (pick z)) run #t (0))
      (match (parameterize ((universe '('a 0)))
               (shrink '(all conj (=/= x (cons y z))
                             (wrap forgetful (all conj (== y y) (symbolo x)))
                             (pick x) (pick y) (pick z))
                       (find-part 'driver 'stream) all-off 200))
        ((goal driver setting terms ('extra . _)) (list goal (part-name driver) setting terms))))))

(define (report-on seed count)
  (let ((tally (run-campaign (iota count seed))))
    (format #t
            "mixed: seed ~a, ~a programs, ~a runs, ~a skipped, ~a mismatches, ~a crashes or hangs~%"
            seed count (apply + (map cdr tally))
            (assq-ref tally 'skipped) (assq-ref tally 'mismatch) (assq-ref tally 'died))
    (exit (zero? (faults tally)))))

(define (natural? number) (and (exact-integer? number) (>= number 0)))
(define (feature? name) (memq name (cons* 'compiled 'reread (feature-names))))

(match (cdr (command-line))
  (() (test-mixed))
  (((= string->number (? natural? seed)) (= string->number (? natural? (? positive? count)))
    (= string->symbol (? feature? features)) ...)
   (leaving-out features (report-on seed count)))
  (_ (format (current-error-port)
             "usage: mixed.scm [SEED COUNT [FEATURE-TO-LEAVE-OUT ...]]~%features: ~a~%"
             (cons* 'compiled 'reread (feature-names)))
     (exit 2)))
