;;; Equality up to the renaming of bound names, as rules on ==.
;;;
;;; (tie a s) = (tie b t) just if s = (a b)·t and a # t.  Taking one binder at a time would copy the
;;; body for each, so both terms are walked once, with the swaps and the freshness carried along.
(define-module (chrkanren nominal equality)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal freshness)
  #:use-module (chrkanren nominal nameless)
  #:use-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal swapping)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets terms)
  #:use-module (srfi srfi-1)
  #:export (tied))

(define (same-constructor? s t)
  (if (vector? s)
      (and (vector? t) (= (vector-length s) (vector-length t)))
      (and (struct? t) (eq? (struct-vtable s) (struct-vtable t)))))

(define (known-sets-goal s t rename)
  "Return the goal that S is T with its names RENAMEd, or #f unless both are known sets."
  (let* ((erase (and (set? s) (set? t) (make-eraser)))
         (left (and erase (erase s identity)))
         (right (and left (erase t rename))))
    (and right (== left right))))

(define-syntax with-entries
  (syntax-rules ()
    "Evaluate BODY while each TABLE has that VALUE for that NAME."
    ((_ () body) body)
    ((_ ((table name value) more ...) body)
     (let* ((key (name-key name)) (old (table-ref table key)))
       (table-set! table key value)
       (let ((result (with-entries (more ...) body)))
         (table-set! table key old)
         result)))))

(define (alpha-goals left right)
  "Return #f if the terms cannot be equal, and otherwise the goals on the parts that remain."
  ;; Each s must be π·t, and t must lack the avoided names.  A scope lists the binders so far.
  (define images (make-table))
  (define origins (make-table))
  (define avoided (make-table))
  (define memo (make-memo))
  (define goals '())
  (define (image name) (or (table-ref images (name-key name)) name))
  (define (origin name) (or (table-ref origins (name-key name)) name))
  (define (avoided? name) (table-ref avoided (name-key name)))

  (define (permutation names)
    (filter-map (lambda (name)
                  (and (not (same-name? name (image name))) (cons name (image name))))
                names))

  (define (defer! s t scope)
    (let ((names (distinct-names (reverse scope))))
      (set! goals (cons* (or (known-sets-goal s t image) (permuted s (permutation names) t))
                         (avoid t (filter avoided? names))
                         goals))
      #t))

  (define (under-binders a s b t scope)
    (let ((c (origin a)) (d (image b)))
      (with-entries ((images c d) (images b a) (origins d c) (origins a b)
                     (avoided c #t) (avoided b #f))
        (visit s t (cons* b a scope)))))

  (define free-names (make-name-finder))
  (define (signature s t scope)
    (cons s (append-map (lambda (name)
                          (if (and (same-name? name (image name)) (not (avoided? name)))
                              '()
                              (list (name-key name) (name-key (image name)) (avoided? name))))
                        (or (free-names t) (distinct-names (reverse scope))))))

  (define (visit s t scope)
    (cond ((and (nom? s) (nom? t)) (and (not (avoided? t)) (same-name? s (image t))))
          ((and (eq? s t) (atom? t)) #t)
          (else (remembered memo t (s scope) (signature s t scope) (compare s t scope)))))

  (define (compare s t scope)
    (cond ((and (binder? s) (binder? t))
           (under-binders (tie-name s) (tie-body s) (tie-name t) (tie-body t) scope))
          ((or (var? s) (var? t) (equality-rules-cover? s) (equality-rules-cover? t))
           (defer! s t scope))
          ((pair? s) (and (pair? t) (visit (car s) (car t) scope) (visit (cdr s) (cdr t) scope)))
          ((term-parts s)
           (and (same-constructor? s t)
                (every (lambda (s t) (visit s t scope)) (term-parts s) (term-parts t))))
          (else (equal? s t))))

  (and (visit left right '()) (reverse! goals)))

(define-constraint (tied a s b t) `(== ,(make-tie a s) ,(make-tie b t))
  #:documentation "(tie a s) = (tie b t).  It waits until both names are known.")

(define-rules
  (forall nominal-same-name (label identity)
    (forget (== (make-nom label identity) (make-nom label identity))))
  (forall nominal-other-name (a i b j) (forget (== (make-nom a i) (make-nom b j))) => fail)
  (forall nominal-ties (a s b t) (forget (== (make-tie a s) (make-tie b t))) => (tied a s b t))

  (forall nominal-same-binder (a s t) (forget (tied a s a t)) => (== s t))
  (forall nominal-known-binders (a s b t) (forget (tied a s b t)) (ground (const #t) a b)
    => (let ((goals (alpha-goals (make-tie a s) (make-tie b t))))
         (if goals (apply conj goals) fail))))
