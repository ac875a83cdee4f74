;;; The engine takes a site's externals as a vector, with a thunk for each deferred one.  Compiling
;;; a thunk for each is slow, so a site may come with readers instead: procedures from an index to
;;; the present value of that external, each of which serves `reader-span' of them.
(define-module (chrkanren engine externals)
  #:use-module (srfi srfi-1)
  #:export (site-name site-file site-parameter-count site-variable-names
            reader-span join-readers read-externals externals-thunk))

;; The parts of a site's constant, which (chrkanren engine scope) describes.
(define (site-name site) (vector-ref site 1))
(define (site-file site) (vector-ref site 2))
(define (site-parameter-count site) (vector-ref site 3))
(define (site-variable-names site) (vector-ref site 4))
(define (kinds-in site) (map car (vector-ref site 5)))

(define reader-span 32)

(define (join-readers readers)
  (if (null? (cdr readers))
      (car readers)
      (let ((readers (list->vector readers)))
        (lambda (index)
          ((vector-ref readers (quotient index reader-span)) (remainder index reader-span))))))

(define (read-externals site read)
  (let ((kinds (kinds-in site)))
    (list->vector (map (lambda (kind index)
                         (if (eq? kind 'deferred) (lambda () (read index)) (read index)))
                       kinds (iota (length kinds))))))

(define (externals-thunk site read)
  "Return the thunk that gives the externals of SITE, a relation or a rule.  Every query that
reaches the site calls it, so it keeps its vector until the name of a built-in is rebound."
  (define externals #f)
  (define builtins '())
  (define (unchanged? index) (eq? (vector-ref externals index) (read index)))
  (lambda ()
    (unless (and externals (every unchanged? builtins))
      (let ((kinds (kinds-in site)))
        (set! builtins (filter-map (lambda (kind index) (and (number? kind) index))
                                   kinds (iota (length kinds))))
        (set! externals (read-externals site read))))
    externals))
