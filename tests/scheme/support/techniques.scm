;;; The settings of the engine's optimisations that the differential tests compare.
(define-module (support techniques)
  #:use-module ((chrkanren engine) #:select (optimizing techniques))
  #:export (all-on all-off each-off every-setting with-setting))

(define all-on #t)
(define all-off #f)

;; One setting for each technique, which turns off that one alone.
(define each-off (map list (techniques)))

(define every-setting (cons* all-on all-off each-off))

(define-syntax-rule (with-setting setting body ...)
  "Evaluate BODY, whose queries use the optimisations that SETTING allows."
  (with-fluids ((optimizing setting)) body ...))
