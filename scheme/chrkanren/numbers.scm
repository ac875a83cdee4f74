;;; Arithmetic that runs in every direction, on binary numerals that may be partly known.
;;;
;;; The relations are those of Kiselyov, Byrd, Friedman and Shan, "Pure, Declarative, and
;;; Constructive Arithmetic Relations" (2008).  Each looks at what is known to choose its method,
;;; but its solutions do not depend on the choice.
(define-module (chrkanren numbers)
  #:use-module (chrkanren numbers arithmetic)
  #:use-module (chrkanren numbers bits)
  #:use-module (chrkanren numbers numerals)
  #:use-module (chrkanren numbers order)
  #:use-module (chrkanren numbers powers)
  #:re-export (build-num unbuild-num zeroo poso >1o
               bit-xoro bit-ando half-addero full-addero
               pluso minuso addero *o /o lengtho logo expo
               <o <=o =lo <lo <=lo splito))
