;;; Sites, and what identifiers denote in them.  A site is an outermost goal form, a relation, a
;;; rule or a query.  It becomes a constant
;;;
;;;   #(role name file parameter-count #(slot-name ...) ((kind . name) ...) form
;;;     (line . column) serial)
;;;
;;; and code for its externals, the Scheme values that it mentions.  A rule's name is its position.
;;; A kind is `lexical', `closure', `deferred' (a thunk) or the number of a built-in.
(define-module (chrkanren engine scope)
  #:use-module (chrkanren engine externals)
  #:use-module (chrkanren engine packing)
  #:use-module (chrkanren engine source)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (system syntax)
  #:export (lower-site site-expression externals-vector externals-readers
            call-with-slots slot-of visible-identifiers in-guard in-guard? in-goal-site?
            in-rule? assigned? has-assigned-slot? place-of add-external! external-for!
            binding-of syntactic? macro-use? means? transformer-of global-value value-of))

(define-record-type <site>
  (make-site role name place assigned-names slots slot-names slot-count
             externals external-count known-externals)
  site?
  (role site-role)
  (name site-own-name)
  (place site-place)
  (assigned-names site-assigned-names)
  ;; From the key of each identifier that is in scope just now to its slots, innermost first.
  (slots site-slots)
  (slot-names site-slot-names set-site-slot-names!) ;newest first
  (slot-count site-slot-count set-site-slot-count!)
  (externals site-externals set-site-externals!)    ;newest first
  (external-count site-external-count set-site-external-count!)
  ;; From the binding of each Scheme variable that has been mentioned to its lowered form.
  (known-externals site-known-externals))

(define-record-type <scope>
  (make-scope site identifiers assigned-slot? guard?)
  scope?
  (site scope-site)
  (identifiers scope-identifiers)                   ;of the slots, innermost first
  (assigned-slot? scope-assigned-slot?)
  (guard? scope-guard?))

(define-record-type <external>
  (make-external kind name expression)
  external?
  (kind external-kind)
  (name external-name)
  (expression external-expression))

;;; Sites.

(define (assigned-names form)
  (define names (make-hash-table))
  (let walk ((form form))
    (syntax-case form ()
      ((head . tail)
       (begin
         (if (and (identifier? #'head) (eq? (syntax->datum #'head) 'set!))
             (syntax-case #'tail ()
               ((name . _) (hashq-set! names (syntax->datum #'name) #t))
               (_ #f))
             (walk #'head))
         (walk #'tail)))
      (#(item ...) (walk #'(item ...)))
      (_ #f)))
  names)

;; The engine tells sites apart by identity, and the compiler merges equal constants.  Two uses of
;; one macro can have the same text and position, and yet mention different variables.
(define sites-lowered (make-thread-local-fluid 0))
(define (next-serial!)
  (fluid-set! sites-lowered (+ (fluid-ref sites-lowered) 1))
  (fluid-ref sites-lowered))

(define (lower-site role name form parameters lower-body)
  "Return the constant of the site whose form (LOWER-BODY scope) gives, and its externals."
  (let* ((site (make-site role name (line-and-column form) (assigned-names form)
                          (make-hash-table) '() 0 '() 0 (make-hash-table)))
         (body (call-with-slots (make-scope site '() #f #f) parameters parameters
                                (lambda (scope slots) (lower-body scope))))
         (externals (reverse (site-externals site))))
    (values (vector role (syntax->datum name) (or (file-of form) "unknown file")
                    (length parameters) (list->vector (reverse (site-slot-names site)))
                    (map (lambda (each) (cons (external-kind each) (external-name each))) externals)
                    body (site-place site) (next-serial!))
            externals)))

(define (site-expression site)
  "Return the syntax that gives SITE, for code that may run often."
  (let ((packed (pack site)))
    (if (< (vector-length packed) 4000) (quoted site) #`(unpack #,(quoted packed)))))

(define (externals-readers externals)
  "Return the syntax of each reader of EXTERNALS."
  (define (dispatch group position)
    (cond ((null? group) #'#f)
          ((null? (cdr group)) (external-expression (car group)))
          (else #`(if (eq? index #,position)
                      #,(external-expression (car group))
                      #,(dispatch (cdr group) (+ position 1))))))
  (map (lambda (group) #`(lambda (index) #,(dispatch group 0))) (in-groups reader-span externals)))

(define (externals-vector site externals)
  "Return the syntax that makes the vector of the EXTERNALS of SITE, for code that may run often."
  (define (item external)
    (if (eq? (external-kind external) 'deferred)
        #`(lambda () #,(external-expression external))
        (external-expression external)))
  (if (<= (length externals) (* 8 reader-span))
      #`(vector #,@(map item externals))
      #`(read-externals #,(site-expression site)
                        (join-readers (list #,@(externals-readers externals))))))

;;; Scopes.

(define (in-guard scope)
  (make-scope (scope-site scope) (scope-identifiers scope) (scope-assigned-slot? scope) #t))

(define (in-guard? scope) (scope-guard? scope))
(define (in-goal-site? scope) (eq? (site-role (scope-site scope)) 'goal))
(define (in-rule? scope) (eq? (site-role (scope-site scope)) 'rule))
(define (has-assigned-slot? scope) (scope-assigned-slot? scope))
(define (visible-identifiers scope) (distinct-identifiers (scope-identifiers scope)))

(define (assigned? scope identifier)
  "Whether the text of the site has a `set!' of IDENTIFIER's name."
  (hashq-ref (site-assigned-names (scope-site scope)) (syntax->datum identifier)))

(define (place-of scope form)
  (or (line-and-column form) (site-place (scope-site scope))))

(define (call-with-slots scope identifiers names lower)
  "Call (LOWER inner slots) with IDENTIFIERS bound to new SLOTS, which messages show as NAMES."
  (let* ((site (scope-site scope))
         (slots (iota (length identifiers) (site-slot-count site)))
         (entries (map (lambda (identifier)
                         (hash-create-handle! (site-slots site) (identifier-key identifier) '()))
                       identifiers))
         (inner (make-scope site (append-reverse identifiers (scope-identifiers scope))
                            (or (scope-assigned-slot? scope)
                                (any (lambda (identifier) (assigned? scope identifier))
                                     identifiers))
                            (scope-guard? scope))))
    (set-site-slot-names! site (append-reverse (map abbreviated names) (site-slot-names site)))
    (set-site-slot-count! site (+ (site-slot-count site) (length slots)))
    (for-each (lambda (entry slot) (set-cdr! entry (cons slot (cdr entry)))) entries slots)
    (let ((lowered (lower inner slots)))
      (for-each (lambda (entry) (set-cdr! entry (cddr entry))) entries)
      lowered)))

(define (slot-of scope identifier)
  (and scope
       (let ((slots (hash-ref (site-slots (scope-site scope)) (identifier-key identifier) '())))
         (and (pair? slots) (car slots)))))

(define (add-external! scope kind name expression)
  (let* ((site (scope-site scope))
         (index (site-external-count site)))
    (set-site-externals! site (cons (make-external kind name expression) (site-externals site)))
    (set-site-external-count! site (+ index 1))
    `(external ,index)))

(define (external-for! scope identifier kind name)
  "Return the external for the Scheme variable IDENTIFIER, which is added at its first mention."
  (let* ((site (scope-site scope))
         (binding (binding-of identifier))
         ;; The engine recognises a relation's calls of itself by their name.
         (namesake? (and (eq? name (syntax->datum (site-own-name site)))
                         (not (equal? binding (binding-of (site-own-name site)))))))
    (or (hash-ref (site-known-externals site) binding)
        (hash-set! (site-known-externals site) binding
                   (add-external! scope kind (if namesake? `(another ,name) name) identifier)))))

;;; What identifiers denote.

(define (binding-of identifier)
  "Return (lexical . label), (global name . module-name), (macro . transformer) or the like."
  (call-with-values (lambda () (syntax-local-binding identifier)) cons))

(define (binding-with kind scope form)
  (and (identifier? form)
       (not (slot-of scope form))
       (let ((binding (binding-of form)))
         (and (eq? (car binding) kind) (cdr binding)))))

(define (syntactic? scope identifier)
  (and (not (slot-of scope identifier))
       (not (memq (car (binding-of identifier)) '(lexical global)))))

(define (macro-use? scope form)
  (syntax-case form ()
    ((head . _) (and (identifier? #'head) (syntactic? scope #'head)))
    (_ #f)))

(define (means? scope identifier keyword)
  (and (identifier? identifier)
       (not (slot-of scope identifier))
       (free-identifier=? identifier keyword)))

(define (transformer-of scope form) (binding-with 'macro scope form))

(define (global-value name module-name)
  (let ((variable (module-variable (resolve-module module-name) name)))
    (and variable (variable-bound? variable) (variable-ref variable))))

(define (value-of scope form)
  "Return the value that FORM has now, if it names a global that has one; otherwise #f."
  (and=> (binding-with 'global scope form) (lambda (name) (global-value (car name) (cdr name)))))
