;;; Lowers terms and goals to the data that the engine compiles.
;;;
;;;   form = slot | (quote datum) | (external index) | (cons* form ... form) | (vector form ...)
;;;        | (call (line . column) form form ...) | (if form form form) | (or form form)
;;;        | (project form) | (let slot form form) | (fresh (vector slot ...) form)
;;;        | (conj form ...) | (conde form ...) | (conda form ...) | (condu form ...)
;;;        | (within (quote depth-first | exhaustive) form)
;;;        | (scheme form) | (ground form) | (=== form form) | (entailed form ...)
;;;
;;; Whatever is not understood here becomes a call of a closure, which is always right.
(define-module (chrkanren engine lower)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine scope)
  #:use-module (chrkanren engine source)
  #:use-module (srfi srfi-1)
  #:autoload (chrkanren engine slips) (check-arity check-connective)
  #:export (lower-goal lower-goals lower-term lower-terms lower-quotation lower-bindings
            variables-used-by goal-syntax))

;;; Closures.

(define (inlined-procedure? transformer identifier)
  "Whether TRANSFORMER comes from `define-inlinable', as those of a record's procedures do."
  (let ((expansion (false-if-exception (transformer identifier))))
    (and (identifier? expansion)
         (let ((name (symbol->string (syntax->datum expansion))))
           (and (string-prefix? "%" name) (string-suffix? "-procedure" name))))))

(define (could-capture? scope identifier)
  "Whether IDENTIFIER is a macro that might refer to a variable which its form does not name."
  (let ((transformer (transformer-of scope identifier)))
    (and transformer
         (not (eq? (procedure-property transformer 'macro-type) 'syntax-rules))
         (not (procedure-property transformer 'lower-goal))
         (let ((core (global-value (syntax->datum identifier) '(guile))))
           (not (and (macro? core) (eq? transformer (macro-transformer core)))))
         (not (inlined-procedure? transformer identifier)))))

(define (variables-used-by scope form)
  "Return the identifiers of the slots that FORM may refer to."
  ;; WALK gives #f for all of them.
  (define (walk form used)
    (syntax-case form ()
      (_ (not used) #f)
      ((head . tail) (walk #'tail (walk #'head used)))
      (#(item ...) (walk #'(item ...) used))
      (_ (not (identifier? form)) used)
      (_ (slot-of scope form) (cons form used))
      ;; A guard that took every variable would have to wait for them all.
      (_ (and (or (in-guard? scope) (not (could-capture? scope form))) used))))
  (let ((used (walk form '())))
    (if used (distinct-identifiers used) (visible-identifiers scope))))

(define (lower-closure scope form)
  (let ((used (variables-used-by scope form)))
    `(call ,(place-of scope form)
           ,(add-external! scope 'closure (vector (abbreviated form)) #`(lambda #,used #,form))
           ,@(map (lambda (variable) (slot-of scope variable)) used))))

;;; Terms.

(define (lower-identifier scope identifier)
  (define (external kind name) (external-for! scope identifier kind name))
  (or (slot-of scope identifier)
      (let ((binding (binding-of identifier))
            (name (syntax->datum identifier)))
        (cond ((eq? (car binding) 'global)
               (let ((builtin (builtin-number (value-of scope identifier))))
                 (external (or builtin 'deferred) (if builtin name (cadr binding)))))
              ((not (eq? (car binding) 'lexical)) (lower-closure scope identifier))
              ((not (in-goal-site? scope)) (external 'deferred name))
              ;; A goal form may be entered often, so it gets all its values in one call.
              ((not (assigned? scope identifier)) (external 'lexical name))
              (else (lower-closure scope identifier))))))

(define (literal? form)
  (syntax-case form ()
    ((_ . _) #f)
    (() #f)
    (_ (not (identifier? form)))))

(define (lower-terms scope forms)
  (map-in-order (lambda (form) (lower-term scope form)) forms))

(define (lower-call scope form operator lowered-operands)
  `(call ,(place-of scope form) ,(lower-term scope operator) ,@lowered-operands))

(define (balanced combine forms)
  "Join FORMS by the associative COMBINE, in a shallow tree."
  (if (null? (cdr forms))
      (car forms)
      (let ((half (quotient (length forms) 2)))
        (combine (balanced combine (take forms half)) (balanced combine (drop forms half))))))

(define (lower-operands-of scope and-or-or)
  (check-connective scope and-or-or)
  (syntax-case and-or-or ()
    ((_ operand ...) (lower-terms scope #'(operand ...)))))

(define (lower-term scope form)
  (define (is? identifier keyword) (means? scope identifier keyword))
  (define (simple? operand)
    (or (literal? operand) (and (identifier? operand) (slot-of scope operand))))
  (or (lower-quotation scope form lower-term)
      (syntax-case form ()
        (_ (identifier? form) (lower-identifier scope form))
        ((operator operand ...)
         (and (identifier? #'operator) (not (syntactic? scope #'operator)))
         ;; Unless the engine knows the operator, one call into Scheme had better do it all.
         (if (or (native-name? (syntax->datum #'operator))
                 (memq (value-of scope #'operator) (list cons list vector))
                 (every simple? #'(operand ...)))
             (lower-call scope form #'operator (lower-terms scope #'(operand ...)))
             (lower-closure scope form)))
        ((keyword test then else)
         (is? #'keyword #'if)
         `(if ,@(lower-terms scope #'(test then else))))
        ((keyword first operand ...)
         (is? #'keyword #'and)
         (balanced (lambda (test rest) `(if ,test ,rest '#f)) (lower-operands-of scope form)))
        ((keyword first operand ...)
         (is? #'keyword #'or)
         (balanced (lambda (test rest) `(or ,test ,rest)) (lower-operands-of scope form)))
        ((keyword . _)
         (and (is? #'keyword #'cond) (simplified scope form))
         (lower-term scope (simplified scope form)))
        (_ (lower-closure scope form)))))

(define (lower-quotation scope form lower-unquoted)
  "Lower FORM if it is a constant, or a quasiquotation that only unquotes; otherwise return #f."
  (syntax-case form ()
    (_ (literal? form) `(quote ,(syntax->datum form)))
    ((keyword datum) (means? scope #'keyword #'quote) `(quote ,(syntax->datum #'datum)))
    ((keyword template)
     (and (means? scope #'keyword #'quasiquote) (plain-template? #'template))
     (lower-template #'template (lambda (form) (lower-unquoted scope form))))
    (_ #f)))

;; No pattern here has an ellipsis in a tail, which would be matched again at each pair of a list.
(define (plain-template? template)
  (syntax-case template (unquote unquote-splicing quasiquote)
    ((unquote _) #t)
    ((unquote _ . _) #f)
    ((unquote-splicing . _) #f)
    ((quasiquote _) #f)
    ((head . tail) (and (plain-template? #'head) (plain-template? #'tail)))
    (#(item ...) (every plain-template? #'(item ...)))
    (_ #t)))

(define (lower-template template lower-unquoted)
  (define (constant? form) (and (pair? form) (eq? (car form) 'quote)))
  (define (lower-item item) (lower-template item lower-unquoted))
  (define (ending reversed-items tail)
    (cond ((null? reversed-items) tail)
          ((and (constant? tail) (constant? (car reversed-items)))
           (ending (cdr reversed-items) `(quote ,(cons (cadar reversed-items) (cadr tail)))))
          (else `(cons* ,@(append-reverse reversed-items (list tail))))))
  (let next ((rest template) (items '()))
    (syntax-case rest (unquote)
      ((unquote expression) (ending items (lower-unquoted #'expression)))
      ((head . tail) (next #'tail (cons (lower-item #'head) items)))
      (#(item ...)
       (let ((parts (map-in-order lower-item #'(item ...))))
         (ending items (if (every constant? parts)
                           `(quote ,(list->vector (map cadr parts)))
                           `(vector ,@parts)))))
      (_ (ending items `(quote ,(syntax->datum rest)))))))

;;; Goals.

(define (goal-syntax lower documentation)
  "Return the transformer of a goal form that (LOWER scope form) lowers."
  (define (transformer form)
    (define-values (site externals)
      (lower-site 'goal #f form '() (lambda (scope) (lower scope form))))
    #`(make-goal #,(site-expression site) (lambda () #,(externals-vector site externals))))
  (set-procedure-property! transformer 'lower-goal lower)
  (documented transformer documentation))

(define* (lower-bindings scope identifiers forms lower-body #:optional (names identifiers))
  "Lower a body in the scope where IDENTIFIERS have the values of the lowered FORMS."
  (call-with-slots scope identifiers names
                   (lambda (inner slots)
                     (fold-right (lambda (slot form body) `(let ,slot ,form ,body))
                                 (lower-body inner) slots forms))))

(define (lower-goals scope forms)
  ;; A variable that is assigned must be one Scheme variable throughout.
  (if (has-assigned-slot? scope)
      (lower-closure scope #`(conj #,@forms))
      `(conj ,@(map-in-order (lambda (form) (lower-goal scope form)) forms))))

(define goal-macros '(fresh conde conda condu project matche depth-first fresh-nom))

(define (lower-goal scope form)
  (define (is? identifier keyword) (means? scope identifier keyword))
  (define (not-a-goal) (syntax-violation #f "expected a goal" form))
  (syntax-case form ()
    (_ (identifier? form) (lower-identifier scope form))
    (_ (literal? form) (not-a-goal))
    (() (not-a-goal))
    ;; If its import is missing, the error should name the macro and not one of its parts.
    ((operator . _)
     (and (memq (syntax->datum #'operator) goal-macros)
          (not (macro-use? scope form))
          (not (slot-of scope #'operator))
          (eq? (car (binding-of #'operator)) 'global)
          (not (value-of scope #'operator)))
     `(if ,(lower-closure scope #'(procedure? operator)) ,(lower-closure scope form) '#f))
    ((operator operand ...)
     (not (macro-use? scope form))
     (let ((value (value-of scope #'operator)))
       (check-arity scope form #'operator #'(operand ...))
       (if (memq value (list cons list vector))
           (lower-closure scope form)
           (lower-call scope form #'operator
                       (if (memq value (list conj disj disj-in-order))
                           (map-in-order (lambda (goal) (lower-operand scope goal)) #'(operand ...))
                           (lower-terms scope #'(operand ...)))))))
    ((keyword . _)
     (and=> (transformer-of scope #'keyword) (lambda (t) (procedure-property t 'lower-goal)))
     ((procedure-property (transformer-of scope #'keyword) 'lower-goal) scope form))
    ((keyword _) (or (is? #'keyword #'quote) (is? #'keyword #'quasiquote)) (not-a-goal))
    ((keyword test then else)
     (is? #'keyword #'if)
     `(if ,(lower-term scope #'test) ,(lower-branch scope #'then) ,(lower-branch scope #'else)))
    ((keyword ((name value) ...) goal)
     (and (is? #'keyword #'let)
          (every (lambda (name) (and (identifier? name) (not (assigned? scope name))))
                 #'(name ...)))
     (lower-bindings scope #'(name ...) (lower-terms scope #'(value ...))
                     (lambda (inner) (lower-goal inner #'goal))))
    ;; In a rule, a closure in a goal's place sees what the goals before it have bound.
    (_ (and (not (in-rule? scope)) (simplified scope form))
       (lower-branch scope (simplified scope form)))
    ((keyword . _)
     (or (is? #'keyword #'and) (is? #'keyword #'or))
     (begin (check-connective scope form) (lower-closure scope form)))
    (_ (lower-closure scope form))))

(define (simplified scope form)
  "Return the nest of `if' or `let' that a short and simple `cond' or `let*' stands for, or #f."
  (define (is? identifier keyword) (means? scope identifier keyword))
  (define (few? forms) (< (length forms) 64))
  (syntax-case form ()
    ((keyword (test then) ... (last otherwise))
     (and (is? #'keyword #'cond) (is? #'last #'else) (few? #'(test ...))
          (not (any (lambda (test) (is? test #'else)) #'(test ...))))
     (fold-right (lambda (test then rest) #`(if #,test #,then #,rest))
                 #'otherwise #'(test ...) #'(then ...)))
    ((keyword ((name value) ...) body)
     (and (is? #'keyword #'let*) (few? #'(name ...)) (pair? #'(name ...)))
     (fold-right (lambda (binding rest) #`(let (#,binding) #,rest)) #'body #'((name value) ...)))
    (_ #f)))

;; A branch that is never taken need not be a goal.
(define (lower-branch scope form)
  (or (lower-quotation scope form lower-term) (lower-goal scope form)))

;; The program may yet redefine `conj' or `disj', so their operands must make sense as terms too.
(define (lower-operand scope form)
  (if (macro-use? scope form) (lower-closure scope form) (lower-goal scope form)))
