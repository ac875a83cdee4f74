;;; Copies of terms with their constraints.
(define-module (support mixed features copies)
  #:use-module (chrkanren)
  #:use-module (chrkanren search)
  #:use-module (support mixed registry))

(use-in-programs! '(chrkanren search))

(add-wrapper! 'findallo
  (lambda (code variables arguments)
    `(fresh (all) (findallo (list ,@variables) ,code all) (membero (list ,@variables) all)))
  #:traits '(copies never-labels))

(add-wrapper! 'copy-back
  (lambda (code variables arguments)
    `(conj ,code (copy-termo (list ,@variables) (list ,@variables))))
  #:traits '(copies))

(add-wrapper! 'copy-termo
  (lambda (code variables arguments)
    `(fresh (old new)
       (fresh ,variables (== old (list ,@variables)) ,code)
       (copy-termo old new)
       (== new (list ,@variables))
       (== old new)))
  #:traits '(copies))

(add-driver! 'findallo
  (lambda (relation)
    (map list (caaar (run 1 (all) (fresh (i j k) (findallo (list i j k) (relation i j k) all))))))
  #:traits '(copies never-labels))
