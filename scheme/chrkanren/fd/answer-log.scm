;;; The answers that labelling has made from one branch, in the form that `answer-so-far' gives.
;;;
;;; An answer that says no more than the branch did before labelling is implied by every other, so
;;; the log is then complete.
(define-module (chrkanren fd answer-log)
  #:use-module (srfi srfi-9)
  #:export (make-answer-log answer-log-complete? log-answer!))

(define-record-type <answer-log>
  (answer-log before answers complete?)
  answer-log?
  (before log-before)
  (answers log-answers)                 ; by their printed form, since `hash' sees only the top
  (complete? log-complete? set-log-complete?!))

(define (make-answer-log before)
  "Return an empty log for a branch whose answer, before labelling, is BEFORE."
  (answer-log before (make-hash-table) #f))

(define (answer-log-complete? log)
  "Return true if LOG has an answer that covers all those to come."
  (log-complete? log))

(define (subsequence? items others)
  (or (null? items)
      (let ((tail (member (car items) others)))
        (and tail (subsequence? (cdr items) (cdr tail))))))

(define (says-no-more? answer before)
  (and (equal? (car answer) (car before)) (subsequence? (cdr answer) (cdr before))))

(define (log-answer! log answer)
  "Add ANSWER to LOG.  Return true if it is new."
  (let* ((key (object->string answer)) (alike (hash-ref (log-answers log) key '())))
    (and (not (log-complete? log))
         (not (member answer alike))
         (begin (set-log-complete?! log (says-no-more? answer (log-before log)))
                (hash-set! (log-answers log) key (cons answer alike))
                #t))))
