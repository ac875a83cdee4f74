;;; Print the times behind docs/synthesis.md.  From the project's root:
;;;
;;;   build/pre-inst-env guile -L benchmarks/synthesis benchmarks/synthesis/table.scm \
;;;     [--suite myth|further|sparse] [--seconds N] [--no-plain] [--programs] [NAME...]
;;;
;;; Each cell is the CPU time of one run, in milliseconds.  A dash is no answer within the limit,
;;; and "overfits" is a program that fails the unseen checks.
(use-modules (chrkanren search) (chrkanren synthesis) (plain) (suites)
             (ice-9 exceptions) (ice-9 getopt-long) (ice-9 match) (ice-9 pretty-print)
             (srfi srfi-1) (srfi srfi-26))

(define options
  (getopt-long (command-line) '((suite (value #t)) (seconds (value #t)) (no-plain) (programs))))

(define (usage-error . words)
  (format (current-error-port) "table.scm: ~a~%" (string-join words))
  (exit 2))

(define seconds
  (match (string->number (option-ref options 'seconds "10"))
    ((and (? real?) (? positive? number)) number)
    (_ (usage-error "--seconds takes a positive number"))))

(define problems
  (let* ((name (option-ref options 'suite "myth"))
         (all (if (memq (string->symbol name) suite-names)
                  (suite (string->symbol name))
                  (usage-error "no suite named" name))))
    (match (option-ref options '() '())
      (() all)
      (names (map (lambda (name)
                    (or (assq (string->symbol name) all) (usage-error "no problem named" name)))
                  names)))))

(define (with-constraints definitions type examples)
  (synthesize definitions 'goal type examples #:seconds #f))

(define methods
  (acons "constraints" with-constraints
         (if (option-ref options 'no-plain #f)
             '()
             `(("relations, types first" . ,types-first)
               ("relations, examples first" . ,examples-first)))))

(define (attempt method problem)
  "Milliseconds, or the reason why METHOD did not solve PROBLEM."
  (define (timed)
    (match-let* (((name definitions type examples _) problem)
                 (start (get-internal-run-time))
                 (program (method definitions type examples))
                 (time (- (get-internal-run-time) start)))
      (when (option-ref options 'programs #f)
        (pretty-print (list name program)))
      (if (and program (solves? problem program))
          (ceiling (/ (* time 1000) internal-time-units-per-second))
          "overfits")))
  (gc)
  (guard (error ((search-limit-error? error) "-"))
    (call-with-limits timed #:seconds seconds #:bytes 2000000000)))

(define (print-row . cells)
  (format #t "| ~a |~%" (string-join (map (cut format #f "~a" <>) cells) " | ")))

;; A column at a time, so that the heap which the relations leave does not slow the constraints.
(define columns
  (map-in-order (match-lambda ((_ . method) (map-in-order (cut attempt method <>) problems)))
                methods))

(apply print-row "problem" "examples" (map car methods))
(apply print-row "---" "--:" (map (const "--:") methods))
(apply for-each print-row (map first problems) (map (compose length fourth) problems) columns)
(apply print-row (format #f "solved, of ~a" (length problems)) ""
       (map (cut count number? <>) columns))
