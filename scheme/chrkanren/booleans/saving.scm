;;; Booleans and their gates in public terms, for a saved store.
(define-module (chrkanren booleans saving)
  #:use-module (chrkanren booleans)
  #:use-module (chrkanren saved-forms))

(define-syntax-rule (save! (private public) ...)
  (begin (set-saved-name! public '(chrkanren booleans) 'public) ...
         (set-saved-form! (@@ (chrkanren booleans) private) public) ...))

(save! (truth-value booleano) (bit-of bito) (not-gate noto) (and-gate ando) (or-gate oro)
       (xor-gate xoro) (implies-gate implieso))
