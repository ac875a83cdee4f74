;;; Names and binders.
;;;
;;; A name's identity is a logic variable that nothing binds.  So answers number names as they do
;;; variables, and a table takes two answers that differ only in their new names to be the same.
(define-module (chrkanren nominal terms)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (fresh-nom make-nom nom? name-key same-name? check-name
            make-tie tie? tie-name tie-body binder?
            atom? unknowns map-parts replace-leaves make-name-finder))

(define-record-type <nom> (make-nom label identity) nom? (label nom-label) (identity nom-identity))
(define-record-type <tie> (make-tie name body) tie? (name tie-name) (body tie-body))
(register-name-type! <nom>)
(register-binder-type! <tie>)

(define-syntax-rule (fresh-nom (name ...) goal ...)
  "(fresh-nom (name ...) goal ...)
Like `fresh', but each NAME is a new name, which is equal to nothing but itself."
  (fresh (name ...)
    (let ((name (make-nom 'name name)) ...)
      (conj goal ...))))

(define (reified-key name)
  (symbol-append (nom-label name)
                 (string->symbol (substring (symbol->string (nom-identity name)) 1))))

(define-inlinable (name-key name)
  "Return a value that is `eq?' for the same name.  An answer shows it, as in a.0."
  (let ((identity (nom-identity name)))
    (if (symbol? identity) (reified-key name) identity)))

(define-inlinable (same-name? a b)
  (eq? (name-key a) (name-key b)))

(set-record-type-printer! <nom>
  (lambda (name port) (display (if (var? (name-key name)) (nom-label name) (name-key name)) port)))
(set-record-type-printer! <tie>
  (lambda (term port) (write (list 'tie (tie-name term) (tie-body term)) port)))

(define (check-name who term)
  (unless (nom? term)
    (scm-error 'wrong-type-arg who "expected a name from fresh-nom, got ~S" (list term) #f)))

(define-inlinable (binder? term)
  "Return true if TERM is a tie whose name is known."
  (and (tie? term)
       (or (nom? (tie-name term))
           (and (not (var? (tie-name term))) (check-name 'tie (tie-name term))))))

(define-inlinable (atom? term)
  "Return true if TERM is neither a variable nor compound."
  (cond ((pair? term) #f)
        ((or (symbol? term) (null? term)) #t)
        (else (not (or (tie? term) (var? term) (term-parts term))))))

(define (unknowns term)
  "Return the distinct variables of TERM, other than the identities of its names."
  (define memo (make-memo))
  (define found '())
  (define (enter term)
    (cond ((pair? term) (visit (car term)) (visit (cdr term)))
          ((tie? term) (visit (tie-name term)) (visit (tie-body term)))
          ((var? term) (set! found (cons term found)))
          (else (for-each visit (term-parts term))))
    #t)
  (define (visit term)
    (or (nom? term) (atom? term) (remembered memo term () '() (enter term))))
  (visit term)
  (reverse! found))

(define (map-parts procedure term)
  "Return TERM with PROCEDURE applied to each of its children, from left to right."
  (cond ((pair? term) (let ((first (procedure (car term)))) (cons first (procedure (cdr term)))))
        ((tie? term)
         (let ((name (procedure (tie-name term)))) (make-tie name (procedure (tie-body term)))))
        ((term-parts term)
         => (lambda (parts)
              (let ((parts (map-in-order procedure parts)))
                (if (vector? term)
                    (list->vector parts)
                    (apply make-struct/no-tail (struct-vtable term) parts)))))
        (else term)))

(define (replace-leaves term on-name on-unknown)
  "Return TERM with each name and each unknown replaced, without expanding its shared parts."
  (define memo (make-memo))
  (define (rebuild term)
    (cond ((pair? term)
           (let* ((first (visit (car term))) (rest (visit (cdr term))))
             (if (and (eq? first (car term)) (eq? rest (cdr term))) term (cons first rest))))
          ((tie? term)
           (let ((name (visit (tie-name term)))) (make-tie name (visit (tie-body term)))))
          ((var? term) (on-unknown term))
          (else (map-parts visit term))))
  (define (visit term)
    (cond ((nom? term) (on-name term))
          ((atom? term) term)
          (else (remembered memo term () '() (rebuild term)))))
  (visit term))

(define (make-name-finder)
  "Return a procedure that gives the list of the free names of a term, or #f if the term has an
unknown.  It visits a part once, in all its calls together."
  (define done (make-table))
  (define (union lists)
    (let ((seen (make-table)))
      (filter (lambda (name)
                (and (not (table-ref seen (name-key name))) (table-set! seen (name-key name) #t)))
              (concatenate lists))))
  (define (gather term)
    (if (binder? term)
        (and=> (free-names (tie-body term))
               (lambda (names) (remove (lambda (name) (same-name? name (tie-name term))) names)))
        (let ((lists (map free-names (term-parts term))))
          (and (every identity lists) (union lists)))))
  (define (free-names term)
    (cond ((nom? term) (list term))
          ((atom? term) '())
          ((var? term) #f)
          (else (car (or (table-ref done term) (table-set! done term (list (gather term))))))))
  free-names)
