;;; Rules, relations and goals as data.  No other part of the checkers knows the engine's forms.
;;;
;;;   expression = slot | (quote value) | (build compound expression ...)
;;;              | (call text operator operand ...) | (closure text procedure slot ...)
;;;              | (undefined text) | (if test then else) | (or first second) | (project term)
;;;              | (let slot value body) | (fresh (slot ...) body) | (conj goal ...)
;;;              | (conde goal ...) | (commit text goal ...)
;;;   guard      = (ground text ((slot . expression) ...) test), and likewise `scheme'
;;;              | (=== text expression expression)
;;;              | (entailed text operator expression ...), and likewise `typed'
;;;
;;; A global's name is read as its present value.  A text is the form, roughly as it was written.
(define-module (chrkanren debug check reading)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine externals)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (readable? read-rule
            reading-rule reading-arity reading-heads reading-guards reading-body
            reading-title slot-name guards-of with-heads with-guards propagation? empty-body?
            make-head head-forgets? head-operator head-patterns head-operators
            read-code compile-variant subexpressions guard-expressions slots-in head-slots
            guard-slots))

(define-immutable-record-type <reading>
  (make-reading rule names arity heads guards body)
  reading?
  (rule reading-rule)
  (names reading-names)                 ;of the slots, in a vector
  (arity reading-arity)                 ;the first so many slots are the rule's variables
  (heads reading-heads with-heads)
  (guards reading-guards with-guards)   ;the equations first, since they may bind variables
  (body reading-body))

(define-record-type <head>
  (make-head forgets? operator patterns)
  head?
  (forgets? head-forgets?)
  (operator head-operator)
  (patterns head-patterns))

(define (guards-of reading . kinds)
  (filter (lambda (guard) (memq (car guard) kinds)) (reading-guards reading)))

(define (slot-name reading slot) (vector-ref (reading-names reading) slot))
(define (head-operators reading) (map head-operator (reading-heads reading)))
(define (propagation? reading) (not (any head-forgets? (reading-heads reading))))

(define (empty-body? reading)
  (match (reading-body reading)
    (('conj ('quote goals) ...) (every (lambda (goal) (eq? goal succeed)) goals))
    (_ #f)))

(define (reading-title reading)
  (let ((rule (reading-rule reading)))
    (simple-format #f "~a at ~a" (or (rule-name rule) "the rule") (rule-position rule))))

;;; Lowered forms

(define form-position 6)
(define (site-form site) (vector-ref site form-position))
(define (site-external site index) (list-ref (vector-ref site 5) index))

(define (text-of site form)
  (define (text form) (text-of site form))
  (match form
    ((? integer?) (vector-ref (site-variable-names site) form))
    (('quote datum) (if (or (pair? datum) (symbol? datum) (null? datum)) form datum))
    (('external index) (cdr (site-external site index)))
    (('call _ operator . operands)
     (match (text operator)
       (#(whole) whole)
       (name (cons name (map text operands)))))
    (('conj only) (text only))
    ((keyword . parts) (cons keyword (map text parts)))))

(define (pairs expressions)
  (reduce-right (lambda (first rest) `(build (#f . #f) ,first ,rest)) #f expressions))

(define (read-form site externals form)
  (define (read form) (read-form site externals form))
  (define (read-call operator operands)
    (define (is? procedure) (match operator (('quote value) (eq? value procedure)) (_ #f)))
    (cond ((and (is? cons) (= (length operands) 2)) (pairs operands))
          ((and (is? cons*) (pair? operands)) (pairs operands))
          ((is? list) (pairs (append operands '('()))))
          ((is? vector) `(build #() ,@operands))
          (else `(call ,(text-of site form) ,operator ,@operands))))
  (match form
    ((or (? integer?) ('quote _)) form)
    (('external index)
     (match (site-external site index)
       (('deferred . name)
        (or (false-if-exception `(quote ,((vector-ref externals index)))) `(undefined ,name)))
       (_ `(quote ,(vector-ref externals index)))))
    (('cons* . parts) (pairs (map read parts)))
    (('vector . parts) `(build #() ,@(map read parts)))
    (('call _ (and operator ('external index)) . operands)
     (if (eq? (car (site-external site index)) 'closure)
         `(closure ,(text-of site form) ,(vector-ref externals index) ,@operands)
         (read-call (read operator) (map read operands))))
    (('call _ operator . operands) (read-call (read operator) (map read operands)))
    (('fresh ('vector . slots) body) `(fresh ,slots ,(read body)))
    (((and keyword (or 'conda 'condu)) . goals) `(commit ,keyword ,@(map read goals)))
    (((and keyword (or 'if 'or 'project 'let 'conj 'conde)) . parts)
     (cons keyword (map read parts)))))

(define (read-code value)
  "The body of VALUE, a relation or the goal of a goal form, or #f if it is neither.  The first
slots of a relation's body are its parameters."
  (match (site-of value)
    ((site . externals) (read-form site (externals) (site-form site)))
    (#f #f)))

;;; Rules

(define (read-pattern term placeholders)
  (cond ((var? term) (list-index (lambda (placeholder) (eq? placeholder term)) placeholders))
        ((null? (term-variables term)) `(quote ,term))
        (else `(build ,term ,@(map (lambda (part) (read-pattern part placeholders))
                                   (term-parts term))))))

(define (read-guard read text operator form)
  (match form
    (((and kind (or 'ground 'scheme)) predicate)
     (let next ((form predicate) (parameters '()))
       (match form
         (('let slot value rest) (next rest (acons slot (read value) parameters)))
         (test (list kind text (reverse parameters) (read test))))))
    (('=== . sides) `(=== ,text ,@(map read sides)))
    (('entailed . terms) `(entailed ,text ,operator ,@(map read terms)))))

(define (readable? rule)
  "Whether the checkers know the meaning of every head of RULE."
  (not (or (rule-waits? rule)
           (any (lambda (clause) (eq? (cddr clause) ==)) (last (rule-ingredients rule))))))

(define (read-rule rule)
  (match-let* (((site get-externals placeholders clauses) (rule-ingredients rule))
               (('conj ('conj . guard-forms) body) (site-form site))
               (externals (get-externals)))
    (define (read form) (read-form site externals form))
    (define (patterns terms) (map (lambda (term) (read-pattern term placeholders)) terms))
    (define parts
      (map-in-order
       (match-lambda
         (('guard text . operator)
          (let ((form (car guard-forms)))
            (set! guard-forms (cdr guard-forms))
            (read-guard read text operator form)))
         ((kind text . (= goal-call (operator . terms)))
          (if (operator-type operator)
              `(typed ,text ,operator ,@(patterns terms))
              (make-head (eq? kind 'forget) operator (patterns terms)))))
       clauses))
    (define-values (equations tests)
      (partition (lambda (guard) (eq? (car guard) '===)) (remove head? parts)))
    (make-reading rule (site-variable-names site) (length placeholders) (filter head? parts)
                  (append equations tests) (read body))))

(define* (compile-variant reading #:key head first-goal)
  "The engine's rule for READING, with one more kept HEAD, or a FIRST-GOAL before its body."
  (match-let* (((site externals placeholders clauses) (rule-ingredients (reading-rule reading)))
               (('conj guards body) (site-form site))
               (variant (vector-copy site)))
    (when first-goal
      (vector-set! variant form-position `(conj ,guards (conj (quote ,first-goal) ,body))))
    (compile-rule (reading-rule reading) variant externals placeholders
                  (if head (acons 'keep (cons 'gate head) clauses) clauses))))

;;; Traversal

(define (subexpressions expression)
  (match expression
    ((or (? integer?) ((or 'quote 'undefined) _)) '())
    (((or 'build 'call 'let 'fresh 'commit) _ . parts) parts)
    (('closure _ _ . slots) slots)
    ((_ . parts) parts)))

(define (guard-expressions guard)
  (match guard
    (((or 'ground 'scheme) _ parameters test) (append (map cdr parameters) (list test)))
    (('=== _ . sides) sides)
    ((_ _ _ . terms) terms)))

(define (slots-in expressions)
  "The distinct slots that EXPRESSIONS read."
  (delete-duplicates
   (append-map (lambda (each) (if (integer? each) (list each) (slots-in (subexpressions each))))
               expressions)))

(define (head-slots reading) (slots-in (append-map head-patterns (reading-heads reading))))
(define (guard-slots guards) (slots-in (append-map guard-expressions guards)))
