;;; Which public modules export a name.  Loading one would add its rules, so their text is read.
(define-module (chrkanren engine exports)
  #:use-module (ice-9 ftw)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (import-hint))

(define (public-files)
  (match (%search-load-path "chrkanren.scm")
    (#f '())
    (main (let ((folder (string-drop-right main 4)))
            (cons main
                  (map (lambda (name) (in-vicinity folder name))
                       (or (scandir folder (lambda (name)
                                             (and (string-suffix? ".scm" name)
                                                  (not (string=? name "engine.scm")))))
                           '())))))))

(define (exporter name file)
  (match (false-if-exception (call-with-input-file file read))
    (('define-module module . options)
     (let search ((options options))
       (match options
         (((or #:export #:re-export #:replace #:re-export-and-replace) names . rest)
          (if (any (lambda (entry) (eq? name (if (pair? entry) (cdr entry) entry))) names)
              module
              (search rest)))
         ((_ . rest) (search rest))
         (_ #f))))
    (_ #f)))

(define (import-hint name)
  "Return a sentence that says which module has NAME, or #f if none has."
  (match (filter-map (lambda (file) (exporter name file)) (public-files))
    (() #f)
    (modules (simple-format #f "~a is in ~a.  Add that to use-modules." name
                            (string-join (map object->string modules) ", and in ")))))
