;;; Answers on demand.  Most programs never need SRFI 41, so this is loaded only when one does.
(define-module (chrkanren engine streams)
  #:use-module (chrkanren engine queries)
  #:use-module (srfi srfi-41)
  #:export (answers-of))

(define-stream (answers-of query)
  (let ((answers (next-answers query 1)))
    (if (null? answers)
        stream-null
        (stream-cons (car answers) (answers-of query)))))
