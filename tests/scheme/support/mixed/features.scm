;;; Loads every file in features/, in the order of their names, so that a seed has one meaning.
(define-module (support mixed features)
  #:use-module (ice-9 ftw))

(let ((directory (dirname (search-path %load-path "support/mixed/features/core.scm"))))
  (for-each (lambda (file)
              (resolve-interface
               `(support mixed features ,(string->symbol (basename file ".scm")))))
            (scandir directory (lambda (file) (string-suffix? ".scm" file)) string<?)))
