;;; What the pictures in Graphviz's DOT language share.
(define-module (chrkanren debug dot)
  #:export (label))

(define (label . lines)
  (define (clipped line)
    (if (> (string-length line) 48) (string-append (string-take line 45) "...") line))
  ;; Graphviz reads entities in any label.  With them the text is ASCII, which every port can write.
  (define (escaped char)
    (cond ((memv char '(#\" #\\)) (string #\\ char))
          ((char=? char #\&) "&amp;")
          ((char<=? #\space char #\~) (string char))
          ((char<? char #\xa0) " ")
          (else (simple-format #f "&#~a;" (char->integer char)))))
  (string-join (map (lambda (line) (string-concatenate (map escaped (string->list (clipped line)))))
                    lines)
               "\\n"))
