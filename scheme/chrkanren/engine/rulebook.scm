;;; Which rules are in force.  A query keeps the rulebook that it started with.
(define-module (chrkanren engine rulebook)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine externals)
  #:use-module (chrkanren engine heads)
  #:use-module ((ice-9 threads) #:select (make-mutex with-mutex))
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-rule rule? rule-name rule-position rule-title rule-ingredients add-rules!
            current-rulebook call-with-rulebook call-with-rule-scope defined-rules remove-rules!
            rule-waits? rule-compiled rule-text))

(define <rule>
  (make-record-type 'rule '(name position heads ingredients compiled text)
                    (lambda (rule port) (simple-format port "#<rule ~a>" (rule-title rule)))))
(define rule? (record-predicate <rule>))
(define rule-name (record-accessor <rule> 'name))
(define rule-position (record-accessor <rule> 'position))
(define rule-heads (record-accessor <rule> 'heads))
;; The arguments of `compile-rule' after the first: site, externals, placeholders and clauses.
(define rule-ingredients (record-accessor <rule> 'ingredients))
(define rule-compiled (record-accessor <rule> 'compiled))
;; What follows `forall' in a rule that has no name and forgets nothing; otherwise #f.
(define rule-text (record-accessor <rule> 'text))

(define (rule-title rule)
  (simple-format #f "~a at ~a"
                 (or (rule-name rule) (string-join (map object->string (rule-heads rule))))
                 (rule-position rule)))

(define (rule-waits? rule)
  "Whether RULE has a priority, an absence or an aggregate."
  (any (lambda (clause) (not (memq (car clause) '(keep forget guard))))
       (last (rule-ingredients rule))))

(define (head-texts clauses)
  "The texts of the CLAUSES that are not guards, and not part of an aggregate."
  (if (null? clauses)
      '()
      (let ((text (cadar clauses)))
        (case (caar clauses)
          ((guard end) (head-texts (cdr clauses)))
          ((none-of sum-of all-of)
           (cons text (head-texts (find-tail (lambda (each) (eq? (car each) 'end)) clauses))))
          (else (cons text (head-texts (cdr clauses))))))))

(define* (make-rule read site name clauses #:optional text)
  "Each of CLAUSES is (kind text head), where HEAD is lowered, or #f.  READ reads externals."
  (define position (site-name site))
  (define placeholders (map make-placeholder (iota (site-parameter-count site))))
  (define by-slot (list->vector placeholders))
  (define (evaluated kind text head)
    (define (evaluate) (evaluate-head head by-slot (site-variable-names site) read))
    (define (refuse key . arguments)
      (error (simple-format #f "~a: in the head ~s: ~a" position text
                            (string-trim-right
                             (call-with-output-string
                               (lambda (port) (print-exception port #f key arguments)))))))
    (cons* kind text (and head (catch #t evaluate refuse))))
  (let* ((heads (head-texts clauses))
         (ingredients (list site (externals-thunk site read) placeholders
                            (map (lambda (clause) (apply evaluated clause)) clauses)))
         (rule ((record-constructor <rule>) name position heads ingredients #f text)))
    ((record-modifier <rule> 'compiled) rule (apply compile-rule rule ingredients))
    rule))

;;; Redefinition.

(define (namesake-key rule)
  (cons (rule-name rule) (map object-address (compiled-rule-constraints (rule-compiled rule)))))

(define (with-rules new-rules compiled-rules)
  "Add NEW-RULES, oldest first, to COMPILED-RULES, newest first.  A named rule takes the place of
the one that has the same name and the same constraints as heads."
  ;; From a key to the pair of the result that holds its rule.
  (define places (make-hash-table))
  (define (keep compiled rules)
    (let ((place (cons compiled rules))
          (rule (compiled-rule-description compiled)))
      (when (rule-name rule) (hash-set! places (namesake-key rule) place))
      place))
  (define (add rule rules)
    (let ((place (and (rule-name rule) (hash-ref places (namesake-key rule)))))
      (if place
          (begin (set-car! place (rule-compiled rule)) rules)
          (keep (rule-compiled rule) rules))))
  (fold add (if (any rule-name new-rules) (fold-right keep '() compiled-rules) compiled-rules)
        new-rules))

(define (without-rules unwanted compiled-rules)
  (let ((table (make-hash-table)))
    (for-each (lambda (rule) (hashq-set! table (rule-compiled rule) #t)) unwanted)
    (remove (lambda (compiled) (hashq-ref table compiled)) compiled-rules)))

;;; A scope is a list of shelves, innermost first, each with the module that opened it.  A shelf
;;; is a box of contents.  New rules wait there until they are needed, and then all join the
;;; rulebook in one pass.

(define-record-type <contents>
  (make-contents rulebook waiting loads)
  contents?
  (rulebook contents-rulebook)
  (waiting contents-waiting)            ;newest first
  ;; (module file . rules) for each load of a file that has defined rules.
  (loads contents-loads))

(define (settled contents)
  (if (null? (contents-waiting contents))
      contents
      (make-contents (make-rulebook (with-rules (reverse (contents-waiting contents))
                                                (rulebook-rules (contents-rulebook contents))))
                     '() (contents-loads contents))))

;; (ice-9 atomic) would load part of Guile's compiler, which takes a fifth of the time to import.
(define swapping (make-mutex))
(define (swapped? shelf old new)
  (call-with-blocked-asyncs
   (lambda ()
     (with-mutex swapping
       (and (eq? old (variable-ref shelf)) (begin (variable-set! shelf new) #t))))))

(define (update-shelf! shelf change)
  (let* ((old (variable-ref shelf))
         (new (change old)))
    (if (or (eq? old new) (swapped? shelf old new))
        new
        (update-shelf! shelf change))))

(define current-scope
  (make-fluid (acons (make-variable (make-contents (make-rulebook '()) '() '())) #f '())))

(define (current-contents) (update-shelf! (caar (fluid-ref current-scope)) settled))
(define (current-rulebook) (contents-rulebook (current-contents)))

(define (defined-rules)
  "Return the rules that are in force, in the order in which they are tried."
  (map compiled-rule-description (reverse (rulebook-rules (current-rulebook)))))

(define (remove-rules! rules)
  "Take RULES, a list of rules from `defined-rules', out of force for the queries that start later.
Inside `call-with-rule-scope', they are out of force only until that returns."
  (unless (and (list? rules) (every rule? rules))
    (scm-error 'wrong-type-arg "remove-rules!"
               "expected a list of rules, as from (defined-rules), not ~s"
               (list rules) (list rules)))
  (update-shelf! (caar (fluid-ref current-scope))
                 (lambda (contents)
                   (let ((in-force (rulebook-rules (contents-rulebook (settled contents)))))
                     (make-contents (make-rulebook (without-rules rules in-force))
                                    '() (contents-loads contents)))))
  *unspecified*)

(define (call-with-rulebook rulebook thunk)
  "Call THUNK with the rules of RULEBOOK in force, and no others."
  (with-fluids ((current-scope (acons (make-variable (make-contents rulebook '() '())) #f '())))
    (thunk)))

(define (call-with-rule-scope thunk)
  "Call THUNK.  The rules that it defines are in force only until it returns, except for
those of a module that it loads."
  (with-fluids ((current-scope (acons (make-variable (current-contents)) (current-module)
                                      (fluid-ref current-scope))))
    (thunk)))

;; FILE is #f, or a file's name: one string object for each time that the file is loaded.
(define (with-load new-rules file module contents)
  (define-values (same-file others)
    (partition (lambda (load) (and (eq? (car load) module) (equal? (cadr load) file)))
               (contents-loads contents)))
  (define-values (this-load earlier-loads)
    (partition (lambda (load) (eq? (cadr load) file)) same-file))
  (define (with-loads earlier)
    (if file
        `((,module ,file ,@new-rules . ,(if (pair? this-load) (cddar this-load) '()))
          ,@earlier ,@others)
        others))
  (if (and (null? this-load) (pair? earlier-loads))
      (make-contents (make-rulebook
                      (without-rules (append-map cddr earlier-loads)
                                     (rulebook-rules (contents-rulebook (settled contents)))))
                     (reverse new-rules)
                     (with-loads (map (lambda (load) (take load 2)) earlier-loads)))
      (make-contents (contents-rulebook contents)
                     (append-reverse new-rules (contents-waiting contents))
                     (with-loads earlier-loads))))

(define (add-rules! file . rules)
  (define module (current-module))
  (for-each (lambda (rule)
              (unless (rule? rule) (error "define-rules expects rules, but got" rule)))
            rules)
  (let add ((scope (fluid-ref current-scope)))
    (update-shelf! (caar scope) (lambda (contents) (with-load rules file module contents)))
    ;; A module is loaded only once, so its rules must outlive the scope that loaded it.
    (when (and (pair? (cdr scope)) (module-filename module) (not (eq? module (cdar scope))))
      (add (cdr scope)))))
