;;; Negation and commitment, which are pure once their arguments are ground.
(define-module (support mixed features negation)
  #:use-module (ice-9 match)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support random))

(use-in-programs! '(chrkanren search) '((chrkanren minikanren) #:select (conda condu)))

(add-form! 'not
  #:generate (lambda () `(not failso ,(any-goal)))
  #:holds? (lambda (env how goal) (not (holds? goal env)))
  #:vary (lambda (how) (pick '(failso findallo query)))
  #:code (lambda (how goal)
           (when-known (arguments-of goal)
             (match how
               ('failso `(failso ,(goal->code goal)))
               ('findallo `(findallo 1 ,(goal->code goal) '()))
               ('query `(if (null? (run 1 () ,(goal->code goal))) succeed fail))))))

(add-form! 'if
  #:generate (lambda () `(if conda ,@(several 3 3 (any-goal))))
  #:holds? (lambda (env how test yes no) (holds? (if (holds? test env) yes no) env))
  #:vary (lambda (how) (pick '(conda condu)))
  #:code (lambda (how test yes no)
           (when-known (arguments-of test yes no)
             `(,how (,(goal->code test) ,(goal->code yes)) (,(goal->code no))))))

(add-wrapper! 'onceo (lambda (code variables arguments) (when-known arguments `(onceo ,code)))
  #:traits '(waits))
