;;; Ways to see what a query does, and to check rules before any query runs.
(define-module (chrkanren debug)
  #:use-module (chrkanren debug check)
  #:use-module (chrkanren debug explain)
  #:use-module (chrkanren debug profile)
  #:use-module (chrkanren debug trace)
  #:use-module (chrkanren debug tree)
  #:use-module (chrkanren debug why)
  #:re-export (call-with-trace call-with-profile call-with-explanations write-search-tree
               why-not why check-rules check-confluence))
