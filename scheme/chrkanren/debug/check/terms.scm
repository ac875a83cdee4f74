;;; Terms with unknown parts.  An unknown stands for any term at all, a logic variable included, so
;;; what is shown about a term with unknowns holds of every instance of it.
(define-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (term-parts))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (new-unknown local-unknown unknown? unknown-name unknown-kinds local?
            same-constructor? with-parts map-leaves unknowns-in occurs?
            walk resolve unify unify-plainly))

(define-record-type <unknown>
  (make-unknown identity name kinds local?)
  unknown?
  (identity unknown-identity)           ;so that `equal?' tells two apart
  (name unknown-name)
  (kinds unknown-kinds)                 ;what it can be in any case, or #f for anything
  (local? local?))                      ;made by a rule as it runs, and so no part of a query

(define* (new-unknown name #:optional kinds) (make-unknown (make-symbol "u") name kinds #f))
(define (local-unknown name) (make-unknown (make-symbol "u") name #f #t))

(define (same-constructor? a b)
  (cond ((pair? a) (pair? b))
        ((vector? a) (and (vector? b) (= (vector-length a) (vector-length b))))
        (else (and (term-parts a) (struct? b) (eq? (struct-vtable a) (struct-vtable b))))))

(define (with-parts compound parts)
  "A term with the constructor of COMPOUND and the children PARTS."
  (cond ((pair? compound) (apply cons parts))
        ((vector? compound) (list->vector parts))
        (else (apply make-struct/no-tail (struct-vtable compound) parts))))

(define (map-leaves change term)
  "TERM with (CHANGE leaf) for each of its atoms and unknowns."
  (let visit ((term term))
    (cond ((pair? term) (cons (visit (car term)) (visit (cdr term))))
          ((term-parts term) => (lambda (parts) (with-parts term (map visit parts))))
          (else (change term)))))

(define (unknowns-in term)
  "The distinct unknowns of TERM, from left to right."
  (reverse (let visit ((term term) (found '()))
             (cond ((unknown? term) (lset-adjoin eq? found term))
                   (else (fold visit found (or (term-parts term) '())))))))

(define (occurs? unknown term)
  (and (memq unknown (unknowns-in term)) #t))

;;; Bindings are an association list from unknowns to terms.

(define (walk term bindings)
  (match (and (unknown? term) (assq term bindings))
    ((_ . value) (walk value bindings))
    (#f term)))

(define (resolve term bindings)
  (if (null? bindings)
      term
      (map-leaves (lambda (leaf)
                    (let ((value (walk leaf bindings)))
                      (if (eq? value leaf) leaf (resolve value bindings))))
                  term)))

(define (unify a b bindings bindable? same?)
  "BINDINGS extended to make A and B equal, or #f.  Only an unknown that is BINDABLE? gets a value.
Where one that is not meets another term, SAME? decides."
  (let visit ((a a) (b b) (bindings bindings))
    (define (bind unknown term)
      (and (not (occurs? unknown (resolve term bindings))) (acons unknown term bindings)))
    (and bindings
         (let ((a (walk a bindings)) (b (walk b bindings)))
           (cond ((eq? a b) bindings)
                 ((and (unknown? b) (bindable? b) (local? b)) (bind b a))
                 ((and (unknown? a) (bindable? a)) (bind a b))
                 ((and (unknown? b) (bindable? b)) (bind b a))
                 ((or (unknown? a) (unknown? b)) (and (same? a b) bindings))
                 ((same-constructor? a b) (fold visit bindings (term-parts a) (term-parts b)))
                 (else (and (not (term-parts a)) (equal? a b) bindings)))))))

(define (unify-plainly a b bindings)
  (unify a b bindings (const #t) (const #f)))
