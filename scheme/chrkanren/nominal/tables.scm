;;; The tables that a traversal of a term keeps.  Most terms are small, and Guile's hash tables
;;; would cost more than the traversal itself.
(define-module (chrkanren nominal tables)
  #:use-module (chrkanren)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-table table-ref table-set! make-memo remembered))

;;; A table compares by `eq?'.  It is an association list while it is short.

(define-record-type <table>
  (table room entries)
  table?
  (room table-room set-table-room!)     ; how many more fit in the list, or #f for a hash table
  (entries table-entries set-table-entries!))

(define (make-table)
  (table 16 '()))

(define (table-entry table key)
  (if (table-room table)
      (let next ((entries (table-entries table)))
        (and (pair? entries) (if (eq? (caar entries) key) (car entries) (next (cdr entries)))))
      (hashq-get-handle (table-entries table) key)))

(define (table-ref table key)
  "Return the value of KEY in TABLE, or #f."
  (let ((entry (table-entry table key)))
    (and entry (cdr entry))))

(define (table-set! table key value)
  "Give KEY that VALUE in TABLE, and return VALUE."
  (let ((room (table-room table)) (entries (table-entries table)))
    (cond ((not room) (hashq-set! entries key value))
          ((table-entry table key) => (lambda (entry) (set-cdr! entry value)))
          ((positive? room)
           (set-table-room! table (- room 1))
           (set-table-entries! table (acons key value entries)))
          (else
           (let ((hashed (make-hash-table)))
             (for-each (lambda (entry) (hashq-set! hashed (car entry) (cdr entry)))
                       (acons key value entries))
             (set-table-room! table #f)
             (set-table-entries! table hashed))))
    value))

;;; A memo keeps a traversal from expanding the parts that a term shares.
;;;
;;; The result for a part also depends on the binders above it.  A context is a list of objects
;;; that determines the result, and is cheap to make.  A signature is another, which leaves out
;;; what cannot matter to that part.  It is dearer, so only a part that keeps recurring gets one.

(define-record-type <memo>
  (memo grace latest by-signature)
  memo?
  (grace memo-grace set-memo-grace!)    ; how many more compound parts go unrecorded
  (latest memo-latest)                  ; from a part to its latest visit
  (by-signature memo-by-signature set-memo-by-signature!))

(define-record-type <visit>
  (make-visit number context result)
  visit?
  (number visit-number)
  (context visit-context)
  (result visit-result))

(define (make-memo)
  (memo 2048 (make-table) #f))

(define (same-objects? a b)
  (if (and (pair? a) (pair? b))
      (and (eq? (car a) (car b)) (same-objects? (cdr a) (cdr b)))
      (eq? a b)))

(define (by-signature memo signature compute)
  (define (hash objects size)
    (fold (lambda (object sum) (modulo (+ (* 31 sum) (hashq object size)) size)) 0 objects))
  (define (lookup objects entries)
    (assoc objects entries same-objects?))
  (unless (memo-by-signature memo) (set-memo-by-signature! memo (make-hash-table)))
  (let ((results (memo-by-signature memo)))
    (cdr (or (hashx-get-handle hash lookup results signature)
             (hashx-create-handle! hash lookup results signature (compute))))))

(define (recall memo part context signature compute)
  (let* ((latest (table-ref (memo-latest memo) part))
         (number (if latest (+ (visit-number latest) 1) 1)))
    (if (and latest (same-objects? context (visit-context latest)))
        (visit-result latest)
        (let ((result (if (or (< number 4) (var? part))
                          (compute)
                          (by-signature memo (cons part (signature)) compute))))
          (table-set! (memo-latest memo) part (make-visit number context result))
          result))))

(define-inlinable (in-grace? memo part)
  (let ((grace (memo-grace memo)))
    (and (> grace 0)
         (or (pair? part) (struct? part) (not (var? part)))
         (begin (set-memo-grace! memo (- grace 1)) #t))))

(define-syntax-rule (remembered memo part (context ...) signature expression)
  "Return the value of EXPRESSION, or the one that it had for PART with the same CONTEXT or
SIGNATURE.  A variable is always remembered."
  (if (in-grace? memo part)
      expression
      (recall memo part (list context ...) (lambda () signature) (lambda () expression))))
