;;; Switches for the two things that chrkanren does to the whole process.
(define-module (chrkanren host)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:export (use-spare-heap! use-error-reports!))

(define (use-spare-heap! wanted?)
  "Say whether searches may grow Guile's heap ahead of need, and ask for huge pages.
They do by default."
  (allow-room! wanted?))

(define (use-error-reports! wanted?)
  "Say whether print-exception is wrapped, to report where in a query an exception was raised.
It is by default."
  (report-errors! wanted?))
