;;; Known terms without their names, so that the set library can compare them by hashing.
;;; Comparing two sets element by element would double the work at each level of a nest.
(define-module (chrkanren nominal nameless)
  #:use-module (chrkanren)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets terms)
  #:use-module (ice-9 control)
  #:export (make-eraser))

(define binder (make-symbol "binder"))
(define bound (make-symbol "bound"))

(define (make-eraser)
  "Return a procedure (erase term rename), for terms that are to be compared with each other.
It gives TERM with de Bruijn levels for its bound names and atoms for the RENAMEd free ones, or #f
if it has an unknown or an equality of the user's."
  (define atoms (make-table))
  (define (atom-for name)
    (or (table-ref atoms (name-key name)) (table-set! atoms (name-key name) (make-symbol "free"))))
  (lambda (whole rename)
    (define levels (make-table))
    (define memo (make-memo))
    (define free-names (make-name-finder))
    (let/ec give-up
      ;; A scope is the list of the levels of the binders so far.
      (define (visit term scope)
        (remembered memo term (scope) (signature term scope) (erase term scope)))
      (define (signature term scope)
        (cons (car scope)
              (map (lambda (name) (and=> (table-ref levels (name-key name)) cdr))
                   (or (free-names term) (give-up #f)))))
      (define (under-binder key body scope)
        (let ((outer (table-ref levels key)))
          (table-set! levels key (cons bound (car scope)))
          (let ((erased (visit body (cons (+ (car scope) 1) scope))))
            (table-set! levels key outer)
            (cons binder erased))))
      (define (erase term scope)
        (cond ((nom? term) (or (table-ref levels (name-key term)) (atom-for (rename term))))
              ((binder? term) (under-binder (name-key (tie-name term)) (tie-body term) scope))
              ((or (var? term) (and (equality-rules-cover? term) (not (set? term)))) (give-up #f))
              (else (map-parts (lambda (part) (visit part scope)) term))))
      (visit whole '(0)))))
