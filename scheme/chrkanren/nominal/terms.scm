;;; Names and binders.
;;;
;;; A name's identity is a logic variable that nothing binds.  So answers number names as they do
;;; variables, and a table takes two answers that differ only in their new names to be the same.
(define-module (chrkanren nominal terms)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (fresh-nom make-nom nom? name-key same-name? check-name
            make-tie tie? tie-name tie-body binder? unknowns map-parts replace-leaves))

(define-record-type <nom> (make-nom label identity) %nom? (label nom-label) (identity nom-identity))
(define-record-type <tie> (make-tie name body) %tie? (name %tie-name) (body %tie-body))
(register-name-type! <nom>)
(register-term-type! <tie>)

(define (nom? term)
  "Return true if TERM is a name."
  (%nom? term))

(define (tie? term)
  "Return true if TERM was made by `tie'."
  (%tie? term))

(define (tie-name term)
  "Return the name that the tie TERM binds."
  (%tie-name term))

(define (tie-body term)
  "Return the body of the tie TERM."
  (%tie-body term))

(define-syntax-rule (fresh-nom (name ...) goal ...)
  "(fresh-nom (name ...) goal ...)
Like `fresh', but each NAME is a new name, which is equal to nothing but itself."
  (fresh (name ...)
    (let ((name (make-nom 'name name)) ...)
      (conj goal ...))))

(define (name-key name)
  "Return a value that is `eq?' for the same name.  An answer shows it, as in a.0."
  (let ((identity (nom-identity name)))
    (if (symbol? identity)
        (symbol-append (nom-label name) (string->symbol (substring (symbol->string identity) 1)))
        identity)))

(define (same-name? a b)
  (eq? (name-key a) (name-key b)))

(set-record-type-printer! <nom>
  (lambda (name port) (display (if (var? (name-key name)) (nom-label name) (name-key name)) port)))
(set-record-type-printer! <tie>
  (lambda (term port) (write (list 'tie (tie-name term) (tie-body term)) port)))

(define (check-name who term)
  (unless (nom? term)
    (scm-error 'wrong-type-arg who "expected a name from fresh-nom, got ~S" (list term) #f)))

(define (binder? term)
  "Return true if TERM is a tie whose name is known."
  (and (tie? term)
       (not (var? (tie-name term)))
       (begin (check-name 'tie (tie-name term)) #t)))

(define (unknowns term)
  "Return the distinct variables of TERM, other than the identities of its names."
  (let ((found '()))
    (replace-leaves term identity (lambda (x) (set! found (cons x found)) x))
    (reverse! found)))

(define (map-parts procedure term)
  "Return TERM with PROCEDURE applied to each of its children, from left to right."
  (cond ((pair? term) (let ((first (procedure (car term)))) (cons first (procedure (cdr term)))))
        ((term-parts term)
         => (lambda (parts)
              (let ((parts (map-in-order procedure parts)))
                (if (vector? term)
                    (list->vector parts)
                    (apply make-struct/no-tail (struct-vtable term) parts)))))
        (else term)))

(define (replace-leaves term on-name on-unknown)
  "Return TERM with each name and each unknown replaced, visiting a shared part once."
  (define done (make-hash-table))
  (define (rebuild term)
    (if (var? term) (on-unknown term) (map-parts visit term)))
  (define (visit term)
    (cond ((nom? term) (on-name term))
          ((or (pair? term) (var? term) (term-parts term))
           (or (hashq-ref done term) (hashq-set! done term (rebuild term))))
          (else term)))
  (visit term))
