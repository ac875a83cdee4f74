;;; The names by which a file knows definitions and rules.
(define-module (chrkanren stores names)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine rulebook)
  #:use-module (chrkanren saved-forms)
  #:use-module (srfi srfi-1)
  #:export (load-saved-forms! saved-form nameable? make-namer definition-named may-be-posted?
            rule-key head-constraints))

(define saved-names (@@ (chrkanren saved-forms) names))

(define (load-saved-forms!)
  (for-each resolve-interface (@@ (chrkanren saved-forms) modules)))

(define (saved-form key) (hashq-ref (@@ (chrkanren saved-forms) forms) key))

(for-each (lambda (operator) (set-saved-name! operator '(chrkanren) (operator-name operator)))
          (list == =/= absento numbero stringo symbolo))

(define (nameable? object)
  (or (operator? object) (attribute? object) (record-type? object)))

(define (may-be-posted? operator)
  (and (operator? operator) (or (hashq-ref saved-names operator) (operator-type operator))))

;; What the project's own modules define may change with any release, unless it has a saved name.
(define (private? module-name) (eq? (car module-name) 'chrkanren))

(define (definitions)
  "Return a table from each nameable value to the list of its places, each (name . module-name)."
  (define places (make-hash-table))
  (define seen (make-hash-table))
  (let visit ((module (resolve-module '() #f)) (path '()))
    (unless (hashq-ref seen module)
      (hashq-set! seen module #t)
      (unless (null? path)
        (module-for-each (lambda (name variable)
                           (when (and (variable-bound? variable)
                                      (nameable? (variable-ref variable)))
                             (let ((entry (hashq-create-handle! places
                                                                (variable-ref variable) '())))
                               (set-cdr! entry (acons name (reverse path) (cdr entry))))))
                         module))
      (hash-for-each (lambda (name inner) (visit inner (cons name path)))
                     (module-submodules module))))
  places)

(define (make-namer)
  "Return a procedure that gives (name . module-name) for a nameable value, or #f."
  (define places (definitions))
  (define (best object found)
    ;; Other places are aliases, such as the REPL's $1.
    (define (rank place)
      (let ((own? (and (operator? object) (eq? (car place) (operator-name object))))
            (alias? (string-prefix? "$" (symbol->string (car place)))))
        (string-append (cond (own? "0") (alias? "2") (else "1")) (object->string place))))
    (and (pair? found) (not (any (lambda (place) (private? (cdr place))) found))
         (car (sort found (lambda (a b) (string<? (rank a) (rank b)))))))
  (lambda (object)
    (or (hashq-ref saved-names object) (best object (hashq-ref places object '())))))

(define (definition-named name module-name)
  "Return the nameable value of NAME in a module that is loaded, or #f."
  (define place (cons name module-name))
  (or (hash-fold (lambda (object known found) (if (equal? known place) object found))
                 #f saved-names)
      (let* ((module (and (not (private? module-name))
                          (fold (lambda (name outer)
                                  (and outer (hashq-ref (module-submodules outer) name)))
                                (resolve-module '() #f) module-name)))
             (variable (and module (hashq-ref (module-obarray module) name))))
        (and variable (variable-bound? variable) (nameable? (variable-ref variable))
             (variable-ref variable)))))

(define (head-constraints rule) (compiled-rule-constraints (rule-compiled rule)))

(define (rule-key rule) (or (rule-name rule) (rule-text rule)))
