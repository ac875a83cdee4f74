;;; Guile's assembler looks up every pair of a constant in a table, by a hash of its first few
;;; parts.  Lowered forms begin alike, so many of them would take quadratic time to compile.  They
;;; are emitted as flat vectors instead, in which characters are the punctuation.
(define-module (chrkanren engine packing)
  #:export (pack unpack))

(define (pack datum)
  "Return a vector for `unpack'.  What DATUM quotes is the program's, and is left as it is."
  (define (emit datum out)
    (cond ((vector? datum) (emit-items (vector->list datum) (cons #\# out)))
          ((char? datum) (cons* datum #\\ out))
          ((not (pair? datum)) (cons datum out))
          ((and (eq? (car datum) 'quote) (pair? (cdr datum)) (null? (cddr datum)))
           (cons* (cadr datum) #\' out))
          (else (emit-items datum (cons #\( out)))))
  (define (emit-items items out)
    (cond ((pair? items) (emit-items (cdr items) (emit (car items) out)))
          ((eq? items '()) (cons #\) out))
          (else (emit items (cons #\. out)))))
  (list->vector (reverse! (emit datum '()))))

(define (parse packed)
  (define position -1)
  (define (next!)
    (set! position (+ position 1))
    (vector-ref packed position))
  (define (datum token)
    (case token
      ((#\() (items '()))
      ((#\#) (list->vector (items '())))
      ((#\') (list 'quote (next!)))
      ((#\\) (next!))
      (else token)))
  (define (items earlier)
    (let ((token (next!)))
      (case token
        ((#\)) (reverse! earlier))
        ((#\.) (reverse! earlier (datum (next!))))
        (else (items (cons (datum token) earlier))))))
  (datum (next!)))

(define unpacked (make-weak-key-hash-table))

(define (unpack packed)
  "Return the datum that was PACKED: the same object each time, as a constant is."
  (or (hashq-ref unpacked packed) (hashq-set! unpacked packed (parse packed))))
