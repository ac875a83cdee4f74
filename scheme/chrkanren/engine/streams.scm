;;; Answers on demand.  Most programs never need SRFI 41, so this is loaded only when one does.
(define-module (chrkanren engine streams)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:use-module (srfi srfi-41)
  #:export (answers-of))

;; SRFI 41 evaluates a promise again after an escape, or when two threads force it.  Each time it
;; reads the same place, and so gives the same answer.
(define (answers-from query place)
  (if (fill! query-answer! query place)
      (stream-cons (car place) (answers-from query (cdr place)))
      stream-null))

(define (answers-of query)
  (let ((first (make-place)))
    ((stream-lambda () (answers-from query first)))))
