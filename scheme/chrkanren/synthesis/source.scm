;;; A finished program as one Scheme expression: the program, the helpers that it uses, and the
;;; conversions from and to the notation of the examples.
(define-module (chrkanren synthesis source)
  #:use-module (chrkanren synthesis conversion)
  #:use-module (chrkanren synthesis task)
  #:use-module (chrkanren synthesis translation)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (program-source source->procedure))

(define (needed definitions code)
  "Those of DEFINITIONS that CODE uses, directly or through others."
  (let grow ((names (mentions code)) (unused definitions))
    (match (find (match-lambda (('define (name . _) . _) (memq name names))) unused)
      (#f (lset-difference eq? definitions unused))
      (definition (grow (append (mentions definition) names) (delq definition unused))))))

(define* (program-source task program #:key on-call)
  "The Scheme expression for PROGRAM.  Each call of it or of a helper runs the thunk ON-CALL."
  (let* ((namer (make-namer))
         (prologue (if on-call `((',on-call)) '()))
         (functions (map-in-order (match-lambda
                                    ((name _ code)
                                     (translate-function task namer name code prologue)))
                                  (cons (list (task-name task) (task-type task) program)
                                        (task-helpers task))))
         (entry (exported-function task namer (task-type task) (namer (task-name task)))))
    `(let () ,@(needed (append functions (converters task namer)) entry) ,entry)))

(define (source->procedure name source)
  "The value of SOURCE, as a procedure called NAME that refuses circular arguments."
  ;; Not `compile', which costs far more than most searches and whose code is never freed.
  (let* ((procedure (eval source (resolve-module '(guile))))
         (arity (match (last source) (('lambda names _) (length names))))
         (checked (lambda arguments
                    (unless (= (length arguments) arity)
                      (complain "~s takes ~a inputs, not ~a" name arity (length arguments)))
                    (check-finite arguments)
                    (apply procedure arguments))))
    (set-procedure-property! checked 'name name)
    checked))
