;;; What the macros need to know about the text of a program, whatever it means.
(define-module (chrkanren engine source)
  #:use-module (srfi srfi-1)
  #:use-module ((system syntax internal) #:select (make-syntax syntax? syntax-wrap))
  #:export (file-of line-and-column position-of placed-at abbreviated quoted
            identifier-key new-identifier distinct-identifiers check-variables
            in-groups open-definition))

(define (source-of form) (or (if (syntax? form) (syntax-source form) (source-properties form)) '()))
(define (source-property-of form key) (assq-ref (source-of form) key))

(define (file-of form) (source-property-of form 'filename))

(define (line-and-column form)
  (let ((line (source-property-of form 'line)))
    (and line (cons (+ line 1) (source-property-of form 'column)))))

(define (position-of form)
  (let ((file (or (file-of form) "unknown file"))
        (place (line-and-column form)))
    (if place (simple-format #f "~a:~a:~a" file (car place) (cdr place)) file)))

(define (placed-at original form)
  "Return FORM, a list that a macro has made, with the position of the form ORIGINAL."
  (when (line-and-column original) (set-source-properties! form (source-of original)))
  form)

(define (abbreviated form)
  "Return the datum of the first few parts of FORM."
  (let shorten ((form form) (room 12))
    (syntax-case form ()
      ((head . tail)
       (if (<= room 0) '(...) (cons (shorten #'head (- room 4)) (shorten #'tail (- room 1)))))
      (#(item ...) (list->vector (shorten #'(item ...) room)))
      (_ (syntax->datum form)))))

(define (quoted datum) #`(quote #,(datum->syntax #'here datum)))

(define (identifier-key identifier)
  "Return a key for a hash table.  Two are `equal?' if their identifiers are `bound-identifier=?'."
  (cons (syntax->datum identifier) (car (syntax-wrap identifier))))

(define (new-identifier name)
  "Return an identifier that differs from every other, and yet is NAME when quoted."
  (make-syntax name `((,(gensym) top) shift) '(hygiene guile)))

(define* (distinct-identifiers identifiers #:optional (on-repeat (const #f)))
  (let ((seen (make-hash-table)))
    (filter (lambda (identifier)
              (let ((key (identifier-key identifier)))
                (if (hash-ref seen key) (on-repeat identifier) (hash-set! seen key #t))))
            identifiers)))

(define (check-variables form variables distinct?)
  (for-each (lambda (variable)
              (unless (identifier? variable)
                (syntax-violation #f "expected a variable's name" form variable)))
            variables)
  (when distinct?
    (distinct-identifiers
     variables (lambda (twice) (syntax-violation #f "a variable is named twice" form twice)))))

(define (in-groups size items)
  "Split ITEMS into lists of SIZE.  Guile's compiler takes more than linear time in the size of a
procedure, so long runs of code are emitted as many short procedures."
  (let split ((items items) (count (length items)))
    (if (<= count size)
        (list items)
        (cons (take items size) (split (drop items size) (- count size))))))

(define (open-definition name value)
  "Return the syntax that defines NAME.  The compiler would treat a module's variable that is never
assigned as a constant, which hides a redefinition and takes quadratic time for many."
  #`(define #,name (begin (lambda () (set! #,name #f)) #,value)))
