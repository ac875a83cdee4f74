;;; The interface of faster-miniKanren and The Reasoned Schemer, with rules added.
(define-module (chrkanren minikanren)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine goals)
  #:use-module (chrkanren engine matche)
  #:use-module (chrkanren engine queries)
  #:use-module (chrkanren engine rule-forms)
  #:re-export (defrel fresh conde conda condu onceo conj disj succeed fail project
               matche lambdae defmatche == =/= symbolo numbero stringo absento
               define-constraint define-rules forall keep forget ground scheme entailed reifying
               === var?)
  #:export (run run*))

(define-syntax run
  (run-syntax 'minikanren "(run count (variable ...) goal ...)
Return up to COUNT answers, or all if it is #f, in faster-miniKanren's format."))

(define-syntax run*
  (run*-syntax 'minikanren "(run* (variable ...) goal ...)
Return every answer, in faster-miniKanren's format."))
