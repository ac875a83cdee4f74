;;; The check for faults in single rules.
(define-module (chrkanren debug check faults)
  #:use-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check shadows)
  #:use-module (chrkanren debug check uses)
  #:use-module ((chrkanren engine) #:select (operator-hidden?))
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (faults-of))

(define (finding kind reading message . items)
  (list kind (reading-rule reading) (apply simple-format #f message items)))

(define (unbound-slots reading)
  "The variables of READING that get no value from a head, or from an equation among its guards."
  (let grow ((bound (head-slots reading)))
    (define (yield equation)
      (let ((sides (map (compose slots-in list) (guard-expressions equation))))
        (if (any (cut lset<= eqv? <> bound) sides) (concatenate sides) '())))
    (let ((more (lset-difference eqv? (append-map yield (guards-of reading '===)) bound)))
      (if (null? more)
          (lset-difference eqv? (iota (reading-arity reading)) bound)
          (grow (append more bound))))))

;;; Guards on variables that no head binds

(define (loose-guards reading)
  (define unbound
    (lset-difference eqv? (unbound-slots reading) (guard-slots (guards-of reading '===))))
  (define (tested guard)
    (match guard
      ;; Inside a term, a new variable stands for anything: (entailed (=/= x (cons a b))).
      (('entailed _ _ . terms) (filter integer? terms))
      (_ (slots-in (guard-expressions guard)))))
  (filter-map (lambda (guard)
                (and=> (find (cut memv <> unbound) (tested guard))
                       (lambda (slot)
                         (finding 'unbound-variable reading
                                  "the guard ~s tests ~s, which no head binds"
                                  (cadr guard) (slot-name reading slot)))))
              (reading-guards reading)))

;;; Rules that never fire

(define (deadness reading earlier)
  ;; A guard on none of the rule's variables tests a setting, which may change.
  (define (switch? guard) (every (cut >= <> (reading-arity reading)) (guard-slots (list guard))))
  (match (shadows-of reading earlier)
    (#f '())
    (() (if (any switch? (reading-guards reading))
            '()
            (list (finding 'dead-rule reading "it can never fire, because its guards never hold"))))
    (shadows
     (list (finding 'dead-rule reading
                    "it can never fire, because its constraints are taken first by ~a"
                    (string-join (map reading-title shadows) ", or by "))))))

;;; Variables used as values

(define (computed-constraints readings)
  "The constraints that READINGS post with an argument that Scheme computes."
  (define (computed? expression)
    (match expression
      (((or 'call 'closure) . _) #t)
      (_ (any computed? (subexpressions expression)))))
  (define (visit expression)
    (match expression
      (('call _ ('quote operator) . operands)
       (append (if (any computed? operands) (list operator) '()) (append-map visit operands)))
      (_ (append-map visit (subexpressions expression)))))
  (append-map (compose visit reading-body) readings))

(define (waited-for? operator position readings)
  "Whether one of READINGS has a `ground' guard on that argument of the constraint OPERATOR."
  (any (lambda (reading)
         (any (lambda (head)
                (and (eq? (head-operator head) operator)
                     (any (match-lambda
                            (('ground _ ((_ . terms) ...) _)
                             (memv (list-ref (head-patterns head) position) terms))
                            (_ #f))
                          (reading-guards reading))))
              (reading-heads reading)))
       readings))

(define (holds-values? reading slot readings)
  "Whether SLOT comes from a constraint that seems to be working data, and not a relation: it is
hidden from answers, or rules compute its arguments and none waits for this one."
  (any (lambda (head)
         (let ((operator (head-operator head))
               (position (list-index (lambda (pattern) (memv slot (slots-in (list pattern))))
                                     (head-patterns head))))
           (and position
                (or (operator-hidden? operator)
                    (and (memq operator (computed-constraints readings))
                         (not (waited-for? operator position readings)))))))
       (reading-heads reading)))

(define (vouched-for? reading slot)
  "Whether a guard that cannot be read is given SLOT, and so may be making sure of it."
  (define (opaque? expression)
    (match expression
      ((or ('closure . _) ('call _ (not ('quote (? understood?))) . _)) #t)
      (_ (any opaque? (subexpressions expression)))))
  (any (lambda (guard)
         (let ((expressions (guard-expressions guard)))
           (and (memv slot (slots-in expressions)) (any opaque? expressions))))
       (reading-guards reading)))

(define (misused-variables reading earlier readings)
  (define locals (unbound-slots reading))
  (filter-map
   (match-lambda
     ((slot text)
      (let ((name (slot-name reading slot)))
        (cond ((or (memv slot locals) (>= slot (reading-arity reading)))
               (finding 'variable-as-value reading
                        "~s uses ~s as a Scheme value, but Scheme may see a logic variable even \
once it is bound.  Put the use inside (project (~s) ...)" text name name))
              ((and (not (holds-values? reading slot readings))
                    (not (vouched-for? reading slot))
                    (may-fire-unbound? reading slot earlier))
               (finding 'variable-as-value reading
                        "~s uses ~s as a Scheme value, but it may still be a logic variable.  Wait \
for it with a guard such as (ground number? ~s), or use project if the body binds it"
                        text name name))
              (else #f)))))
   (delete-duplicates (value-uses reading locals) (lambda (a b) (eqv? (car a) (car b))))))

(define (faults-of rules library-rules port)
  "Check RULES, which come after LIBRARY-RULES.  Report to PORT, and return the findings."
  (define (check)
    (let* ((own (map read-rule (filter readable? rules)))
           (readings (append (map read-rule (filter readable? library-rules)) own)))
      (append-map (lambda (reading)
                    (let ((earlier (take-while (negate (cut eq? reading <>)) readings)))
                      (append (match (loose-guards reading)
                                (() (deadness reading earlier))
                                (findings findings))
                              (misused-variables reading earlier readings))))
                  own)))
  (let ((findings (call-with-watchdog check)))
    (for-each (match-lambda
                ((_ rule message)
                 (simple-format port "~a: in ~a: ~a.~%" (rule-position rule)
                                (if (rule-name rule)
                                    (simple-format #f "the rule ~a" (rule-name rule))
                                    "this rule")
                                message)))
              findings)
    findings))
