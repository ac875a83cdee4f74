;;; Depth-first search, of a part of a program or of all of it.
(define-module (support mixed features depth-first)
  #:use-module (chrkanren)
  #:use-module (chrkanren search)
  #:use-module (support mixed registry))

(use-in-programs! '(chrkanren search))

(add-wrapper! 'depth-first (lambda (code variables arguments) `(depth-first ,code)))

(add-driver! 'depth-first (lambda (relation) (run* (i j k) (depth-first (relation i j k))))
  #:weight 2)
