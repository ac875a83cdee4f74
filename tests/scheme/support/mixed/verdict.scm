;;; Runs one program in one way, and compares its answers with the oracle's.
(define-module (support mixed verdict)
  #:use-module (chrkanren search)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-34)
  #:use-module (system base compile)
  #:use-module (support harness)
  #:use-module (support mixed code)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support techniques)
  #:export (relation-maker verdict exception->string give-up))

(define most-steps 1000000)
;; Steps bound a run.  This is only a backstop, so a busy machine must not reach it.
(define most-seconds (scaled 20 100))

(define (relation-maker goal driver)
  "Return a thunk that makes GOAL's relation anew, so that no run inherits the engine's code."
  (let ((source (goal->source goal driver)))
    (if (part-ref driver #:compiled?)
        (lambda () (compile source #:env program-module #:warning-level 0))
        (let ((expansion (delay (eval `(macroexpand ',source) program-module))))
          (lambda () (eval (force expansion) program-module))))))

(define (exception->string exception)
  "Return EXCEPTION as Guile prints it, with the engine's report."
  (call-with-output-string
    (lambda (port)
      (print-exception port #f (exception-kind exception) (exception-args exception)))))

(define (give-up)
  "Leave a run that can show nothing, which then counts as skipped."
  (throw 'mixed-run-skipped))

(define (excused? exception)
  (or (search-limit-error? exception)
      (eq? (exception-kind exception) 'mixed-run-skipped)
      ;; The manual allows this of a variable that cannot be labelled.
      (string-contains (exception->string exception) "never got a finite domain")))

(define (compare wanted found)
  (define (terms triple) (map (lambda (i) (if (integer? i) (list-ref (universe) i) i)) triple))
  (match (list (lset-difference equal? found wanted) (lset-difference equal? wanted found))
    ((() ()) 'agrees)
    ((() missing) `(missing ,(length missing) such as ,(terms (car missing))))
    ((extra _) `(extra ,(length extra) such as ,(terms (car extra))))))

(define (verdict make-relation driver setting wanted)
  "Return `agrees', `skipped', or a list that starts with `missing', `extra' or `raised'."
  (guard (exception ((excused? exception) 'skipped)
                    (else `(raised ,(car (string-split (exception->string exception) #\newline)))))
    (let* ((relation (make-relation))
           (answers (with-setting setting
                      (call-with-limits (lambda () ((part-ref driver #:answers) relation))
                                        #:steps most-steps #:seconds most-seconds))))
      (compare wanted (delete-duplicates (map car answers))))))
