;;; Scheme expressions on terms with unknowns.  Guile's common tests and arithmetic are
;;; understood.  Any other procedure in a guard is pure, so it is some function of its arguments.
;;;
;;; The proof needs each firing to be stable: the same, however much is bound before it.  Whatever
;;; makes that doubtful is noted, and the evaluation goes on.
(define-module (chrkanren debug check evaluation)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check kinds)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (var?))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (evaluate evaluate-all holds? in-guard? doubt! call-with-doubts call-with-results
            type-test? computes? understood?))

;; Whether the code is a guard's predicate.  Other code need not be pure.
(define in-guard? (make-parameter #f))

;;; Doubts

(define doubts (make-parameter #f))

(define (doubt! message . items)
  (when (doubts)
    (variable-set! (doubts) (cons (apply simple-format #f message items) (variable-ref (doubts))))))

(define (call-with-doubts thunk)
  "Return the value of THUNK, and the first doubt that it had or #f."
  (parameterize ((doubts (make-variable '())))
    (let ((value (thunk)))
      (values value (and (pair? (variable-ref (doubts))) (last (variable-ref (doubts))))))))

(define (doubt-binding! text)
  (doubt! "~s may give another result once a variable is bound" text))

;;; Results that are not known

(define results (make-parameter #f))

(define (call-with-results thunk)
  "Call THUNK.  In all its attempts, the same call has the same unknown for its result."
  (parameterize ((results (make-variable '()))) (thunk)))

(define* (result-of procedure arguments kinds #:optional (alike? equal?))
  (define same-call?
    (match-lambda
      ((maker range operands _)
       (and (eq? maker procedure) (equal? range kinds) (alike? operands arguments)))))
  (walk (match (find same-call? (variable-ref (results)))
          ((_ _ _ result) result)
          (#f (let ((result (new-unknown 'result kinds)))
                (variable-set! (results) (cons (list procedure kinds arguments result)
                                               (variable-ref (results))))
                result)))
        (case-bindings (current-case))))

(define (operands-of procedure term)
  "TERM as the operands of PROCEDURE, which is associative on exact numbers."
  (match (find (lambda (entry) (eq? (fourth entry) term)) (variable-ref (results)))
    ((maker kinds operands _)
     (if (and (eq? maker procedure) (within? kinds exact-kinds)) operands (list term)))
    (#f (list term))))

(define (permutation? these those)
  (define (occurrences item items) (count (lambda (other) (eqv? item other)) items))
  (and (= (length these) (length those))
       (every (lambda (item) (= (occurrences item these) (occurrences item those))) these)))

;;; The procedures that are understood

(define type-tests
  (map (lambda (predicate) (cons predicate (kinds-where predicate)))
       (list not var? null? pair? vector? symbol? string? boolean?
             number? integer? exact-integer?)))

(define parity-tests (map (lambda (test) (cons test (kinds-where test))) (list even? odd?)))
(define comparisons `((,< <) (,> >) (,= =) (,<= < =) (,>= > =)))
(define signs `((,zero? . ,=) (,positive? . ,>) (,negative? . ,<)))
(define associative (list + * min max))
(define integral (append associative (list - quotient remainder modulo abs 1+ 1- gcd lcm)))
(define arithmetic (append integral (list / expt sqrt)))

(define (type-test? procedure) (and (assq procedure type-tests) (not (eq? procedure not))))

(define (computes? procedure)
  "Whether PROCEDURE is understood, and raises an error on a logic variable."
  (or (memq procedure `(,car ,cdr ,vector-length ,vector-ref ,@arithmetic))
      (any (lambda (table) (assq procedure table)) (list parity-tests comparisons signs))))

(define (understood? procedure)
  (or (computes? procedure) (assq procedure type-tests) (memq procedure (list eq? eqv? equal?))))

(define (require-kinds kinds . terms)
  (unless (every (lambda (term) (ask-kind term kinds)) terms) (raise-error)))

(define (test-kind text term kinds)
  (let ((answer (ask-kind term kinds)))
    (unless (bound? term) (doubt-binding! text))
    answer))

(define (compare procedure arguments)
  (if (null? (cdr arguments))
      #t
      (match-let (((a b . _) arguments))
        (require-kinds (if (eq? procedure =) number-kinds real-kinds) a b)
        (and (if (and (number? a) (number? b))
                 (procedure a b)
                 (memq (ask-order a b) (assq-ref comparisons procedure)))
             (compare procedure (cdr arguments))))))

(define (calculate procedure arguments)
  (apply require-kinds number-kinds arguments)
  (cond ((not (and (memq procedure integral)
                   (every (lambda (n) (known? n integer-kinds)) arguments)))
         (result-of procedure arguments number-kinds))
        ((memq procedure associative)
         (result-of procedure (append-map (lambda (n) (operands-of procedure n)) arguments)
                    integer-kinds permutation?))
        (else (result-of procedure arguments integer-kinds))))

(define (test-equality text a b)
  (or (ask-equal a b)
      (begin
        (unless (or (and (constant? a) (bound? b)) (and (bound? a) (constant? b))
                    (not (unify-plainly a b '())))
          (doubt-binding! text))
        #f)))

(define (compares-by-value? procedure a b)
  (define (unique? term)
    (or (known? term '(null true false symbol))
        (and (exact-integer? term) (<= most-negative-fixnum term most-positive-fixnum))
        (and (eq? procedure eqv?) (known? term number-kinds))))
  (or (eq? procedure equal?) (and (memq procedure (list eq? eqv?)) (or (unique? a) (unique? b)))))

(define (really-call procedure arguments)
  (call-catching (lambda () (apply procedure arguments)) raise-error))

(define (apply-unread text procedure arguments)
  (cond ((not (in-guard?)) (give-up "it runs ~s, which the checker cannot read" text))
        ;; With no arguments it may be reading a switch, which the program will set later.
        ((and (pair? arguments) (null? (unknowns-in arguments))) (really-call procedure arguments))
        (else (unless (every constant? (unknowns-in arguments))
                (doubt! "~s is opaque, and may see variables, unless an earlier guard shows that \
its arguments are atoms" text))
              (result-of procedure arguments bound-kinds))))

(define (apply-procedure text procedure arguments)
  (define (is? . procedures) (memq procedure procedures))
  (define (among table) (assq-ref table procedure))
  (define (unread) (apply-unread text procedure arguments))
  (define (membership item items same?)
    (cond ((null? items) #f)
          ((apply-procedure text same? (list item (car items))) items)
          (else (membership item (cdr items) same?))))
  (match arguments
    (_ (=> otherwise)
       (cond ((unknown? procedure) (give-up "~s calls a value that it was given" text))
             ((and (understood? procedure) (not (is? eq? eqv?)) (null? (unknowns-in arguments)))
              (really-call procedure arguments))
             ((apply is? arithmetic) (calculate procedure arguments))
             ((among comparisons) (compare procedure arguments))
             (else (otherwise))))
    ((term)
     (cond ((among type-tests) => (lambda (kinds) (test-kind text term kinds)))
           ((among parity-tests)
            => (lambda (kinds)
                 (require-kinds (append-map cdr parity-tests) term)
                 (ask-kind term kinds)))
           ((among signs) => (lambda (comparison) (compare comparison (list term 0))))
           ((is? car cdr) (require-kinds '(pair) term) (procedure term))
           ((and (is? vector-length) (vector? term)) (vector-length term))
           (else (unread))))
    ((a b)
     (cond ((compares-by-value? procedure a b) (test-equality text a b))
           ((is? eq? eqv?)
            (doubt! "~s compares by identity, which equal terms need not share" text)
            (result-of procedure arguments '(true false)))
           ((and (is? vector-ref) (vector? a) (number? b)) (really-call procedure arguments))
           ((and (is? memq memv member) (list? b))
            (membership a b (cond ((is? memq) eq?) ((is? memv) eqv?) (else equal?))))
           (else (unread))))
    (_ (unread))))

;;; Expressions

(define (holds? expression environment)
  "Whether Scheme takes the value of EXPRESSION as true."
  (true? (evaluate expression environment)))

(define (true? value)
  (not (test-kind (if (unknown? value) `(if ,(unknown-name value) ...) value) value '(false))))

(define (evaluate expression environment)
  "The term that EXPRESSION gives.  ENVIRONMENT is an association list from slots to terms."
  (define (here expression) (evaluate expression environment))
  (match expression
    ((? integer?) (assv-ref environment expression))
    (('quote value) value)
    (('build compound . parts) (with-parts compound (map-in-order here parts)))
    (('if test then else) (here (if (holds? test environment) then else)))
    (('or first second) (let ((value (here first))) (if (true? value) value (here second))))
    (('project term)
     (let ((value (here term)))
       (if (every constant? (unknowns-in value))
           value
           (give-up "it uses project, which sees only what is bound so far"))))
    (('call text operator . operands)
     (apply-procedure text (here operator) (map-in-order here operands)))
    (('closure text procedure . slots) (apply-unread text procedure (map here slots)))
    (('undefined name) (give-up "~s is not defined" name))
    (_ (give-up "it uses a goal as a term"))))

(define (evaluate-all expressions environment)
  (map-in-order (lambda (expression) (evaluate expression environment)) expressions))
