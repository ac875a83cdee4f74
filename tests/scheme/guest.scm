;;; The library is a guest in its host's process.
(use-modules (oop goops))

(define host-print-exception print-exception)
(define (replace! name procedure) (module-set! the-root-module name procedure))
(define originals (map (lambda (name) (cons name (module-ref the-root-module name)))
                       '(string<? string>? vector equal?)))
(define (original name) (assq-ref originals name))

;; Before the engine is loaded.
(replace! 'string<? (lambda (a b) (string-ci<? a b)))
(replace! 'string>? string-ci>?)
(replace! 'vector (lambda items (list->vector (map (lambda (x) (if (eq? x 'old) 'new x)) items))))
(replace! 'equal? (lambda arguments (apply (original 'equal?) arguments)))

(use-modules (chrkanren) (chrkanren debug) (chrkanren host) (chrkanren lists) (chrkanren tables)
             (support harness) (ice-9 threads) (rnrs bytevectors) (srfi srfi-1)
             (srfi srfi-64))

(define-class <key> ())
(define key (make <key>))
(define-facts (entry k v) (cons (list key 1) (map (lambda (_) (list (make <key>) 2)) (iota 30))))

(define saved #f)
(define-class <trap> ())
(define trap-equal? (original 'equal?))
(define-method (trap-equal? (a <trap>) (b <trap>))
  (if saved (saved #t) (call/cc (lambda (k) (set! saved k) #t))))

(define-relation (sameo x y) (== x y))
(define (picture-of value)
  (with-output-to-string (lambda () (write-search-tree (lambda () (run* (q) (sameo q value)))))))

(define (heap-megabytes) (quotient (assq-ref (gc-stats) 'heap-size) 1048576))
(define (heap-growth thunk)
  (gc)
  (let ((before (heap-megabytes))) (thunk) (- (heap-megabytes) before)))
(define (search-a-little) (run* (a b) (appendo a b (iota (scaled 300 10)))))

(define (report-of thunk)
  (call-with-output-string
   (lambda (port)
     (catch #t thunk list (lambda (key . arguments) (print-exception port #f key arguments))))))
(define (mistake) (run* (q) (== q (car q))))

(test-topic "guest"
  (test-equal "a core procedure that was replaced is called, not the engine's own version"
    '(((#t #t #(new))))
    (run* (a b c) (== a (string<? "a" "B")) (== b (string>? "B" "a")) (== c (vector 'old))))
  (test-equal "a wrapper around equal? does no harm" '(((1))) (run* (v) (entry key v)))
  (test-raises "a method of equal? cannot return twice" ("continuation")
    (let ((traps (list-tabulate 3 (lambda (_) (make <trap>)))))
      (run* () (== (first traps) (second traps)) (== (second traps) (third traps)))))
  (test-raises "nor can an async" ("continuation")
    (let ((again #f) (armed? #t) (main (current-thread)))
      (define-relation (forevero) (forevero))
      (define (jump) (when armed? (if again (again #t) (call/cc (lambda (k) (set! again k))))))
      (define (pester) (while armed? (usleep 20000) (system-async-mark jump main)))
      (with-throw-handler #t
        (lambda () (run* () (begin (call-with-new-thread pester) (forevero))))
        (lambda _ (set! armed? #f)))))

  (test-assert "text in a picture stays text"
    (string-contains (picture-of "a &lt; b") "a &amp;lt; b"))
  (test-assert "and is written in ASCII"
    (string-contains (picture-of (string (integer->char 955))) "&#955;"))

  (test-assert "an error inside a query is reported" (string-contains (report-of mistake) "the query"))
  (test-equal "unless the host says no, and then print-exception is its own again"
    '(#f #t)
    (begin (use-error-reports! #f)
           (list (string-contains (report-of mistake) "the query")
                 (eq? print-exception host-print-exception))))
  (test-equal "until it says yes, which keeps a printer that it has set meanwhile"
    '(0 #t)
    (begin (set! print-exception (lambda (port . _) (display "mine" port)))
           (use-error-reports! #t)
           (let ((report (report-of mistake)))
             (list (string-contains report "mine") (number? (string-contains report "the query"))))))

  (let ((host-data (list-tabulate 200 (lambda (_) (make-bytevector 1048576 1)))))
    (test-equal "a small query does not grow the heap by the size of the host's data"
      '(#t 200) (list (< (heap-growth search-a-little) 64) (length host-data)))))
