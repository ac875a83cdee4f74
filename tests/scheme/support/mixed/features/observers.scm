;;; Queries under the debugging tools, and queries that follow abandoned ones.
(define-module (support mixed features observers)
  #:use-module (chrkanren)
  #:use-module (chrkanren debug)
  #:use-module (chrkanren search)
  #:use-module (ice-9 control)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed registry)
  #:use-module (support mixed runtime)
  #:use-module (support mixed verdict))

(define nowhere (%make-void-port "w"))

(define (query relation)
  (lambda () (run* (i j k) (relation i j k))))

(define (abandon thunk)
  "Call THUNK.  If a limit or the fuse stops it, have the engine write its report, and go on."
  (let/ec leave
    (with-exception-handler
     (lambda (exception)
       (if (or (search-limit-error? exception) (eq? (exception-kind exception) 'fuse-blown))
           (leave (exception->string exception))
           (raise-exception exception)))
     thunk)))

(add-driver! 'explained
  (lambda (relation) (call-with-explanations (query relation) #:port nowhere)))
(add-driver! 'profiled (lambda (relation) (call-with-profile (query relation) #:port nowhere)))

(add-driver! 'traced
  (lambda (relation)
    (let ((all (query relation)))
      (abandon (cut call-with-limits (cut call-with-trace all #:port nowhere) #:steps 100))
      (write-search-tree all #:port nowhere)
      (all))))

(add-driver! 'interrupted
  (lambda (relation)
    (let ((all (query relation)))
      (do ((round 0 (+ round 1))) ((= round 3) (all))
        (abandon (cut call-with-limits all #:steps (random 2000)))
        (abandon (cut call-with-fuse (random 30) all)))))
  #:weight 2)
