;;; What every Scheme test file shares: an SRFI 64 runner that is quiet on
;;; success, and a few assertions about answers and errors.
(define-module (support harness)
  #:use-module (srfi srfi-64)
  #:export (test-topic test-same-items test-raises error-message scaled))

;; Guile 3.0.8's SRFI 64 takes an exception for the value #f, so a test that expects #f would pass.
(define (failed? runner)
  (let ((results (test-result-alist runner)))
    (or (memq (test-result-kind runner) '(fail xpass))
        (and (assq 'actual-error results) (not (assq 'expected-error results))))))

(define (report-failure runner)
  (format #t "FAIL ~a~%" (test-runner-test-name runner))
  (for-each (lambda (key)
              (let ((entry (assq key (test-result-alist runner))))
                (when entry (format #t "  ~a: ~s~%" key (cdr entry)))))
            '(source-line expected-value actual-value actual-error)))

(define (run-topic name thunk)
  (let ((runner (test-runner-null)) (passed 0) (failed 0))
    (test-runner-on-test-end! runner
      (lambda (runner)
        (cond ((failed? runner) (set! failed (+ failed 1)) (report-failure runner))
              ((eq? (test-result-kind runner) 'pass) (set! passed (+ passed 1))))))
    (test-with-runner runner
      (test-begin name)
      (thunk)
      (test-end name))
    (format #t "~a: ~a passed, ~a failed~%" name passed failed)
    (exit (and (positive? passed) (zero? failed)))))

(define-syntax-rule (test-topic name test ...)
  "Run the tests, then exit with a status that says whether all passed."
  (run-topic name (lambda () test ...)))

(define (sorted-texts items)
  (sort (map object->string items) string<?))

(define-syntax-rule (test-same-items name expected actual)
  "Compare two lists as multisets."
  (test-equal name (sorted-texts expected) (sorted-texts actual)))

(define (error-message thunk)
  "Return the printed form of the exception that THUNK raises, or #f."
  (catch #t
    (lambda () (thunk) #f)
    (lambda (key . arguments)
      (call-with-output-string (lambda (port) (print-exception port #f key arguments))))))

(define (check-message name words message)
  (test-equal name words
    (if (and message (and-map (lambda (word) (string-contains message word)) words))
        words
        message)))

(define-syntax-rule (test-raises name (word ...) expression)
  "Check that EXPRESSION raises an exception whose message has every WORD."
  (check-message name (list word ...) (error-message (lambda () expression))))

(define (scaled usual stressed)
  "Return the size USUAL, or STRESSED when collections are being forced."
  (if (getenv "CHRKANREN_COLLECT_EVERY") stressed usual))
