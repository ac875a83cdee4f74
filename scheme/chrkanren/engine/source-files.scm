;;; Reading a program's own text again, for the sake of a better message.
(define-module (chrkanren engine source-files)
  #:export (find-source-file forms-in-file))

(define (find-source-file name)
  "Return the regular file that the source position NAME stands for, or #f."
  (let* ((file (and (string? name) (if (file-exists? name) name (search-path %load-path name))))
         (status (and file (stat file #f))))
    (and status (eq? (stat:type status) 'regular) file)))

(define (forms-in-file file)
  "Return the forms in FILE, as far as it can be read."
  (define forms '())
  (false-if-exception
   (call-with-input-file file
     (lambda (port)
       (do ((form (read port) (read port))) ((eof-object? form)) (set! forms (cons form forms))))
     #:guess-encoding #t #:encoding "UTF-8"))
  (reverse forms))
