;;; Answers read from a stream, step by step, and in another thread.
(define-module (support mixed features streams)
  #:use-module (chrkanren)
  #:use-module (chrkanren debug)
  #:use-module (chrkanren search)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-34)
  #:use-module ((srfi srfi-41) #:select (stream->list))
  #:use-module (support mixed registry)
  #:use-module (support random))

(add-driver! 'stream (lambda (relation) (stream->list (run-stream (i j k) (relation i j k)))))

(add-driver! 'steps
  (lambda (relation)
    (let ((search (start-search (i j k) (relation i j k))))
      (let step ((answers '()))
        (when (chance? 0.02) (search-stream search))
        (cond ((search-done? search) answers)
              ((search-step! search) => (lambda (answer) (step (cons answer answers))))
              (else (step answers)))))))

(add-driver! 'thread
  (lambda (relation)
    (match (join-thread (call-with-new-thread
                         (lambda ()
                           (guard (exception (#t (vector exception)))
                             (run* (i j k) (relation i j k))))))
      (#(exception) (raise exception))
      (answers answers))))
