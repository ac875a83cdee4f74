;;; Reasoning by cases.  A case is what has been assumed about the unknowns of a query.
;;;
;;; An attempt runs in one case, and asks about unknowns as Scheme code would about values.  If the
;;; case leaves the answer open, the attempt is abandoned, and made again in each narrower case.
(define-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check kinds)
  #:use-module (chrkanren debug check terms)
  #:use-module ((chrkanren engine) #:select (term-parts))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9 gnu)
  #:export (any-case current-case case-bindings mixes-exactness? assume-equal
            kinds-of known? constant? bound?
            attempt abandon split give-up raise-error
            ask-kind ask-equal ask-order insist-equal))

(define-immutable-record-type <case>
  (make-case bindings kinds facts)
  case?
  (bindings case-bindings with-bindings)
  (kinds case-kinds with-kinds)         ;((unknown kind ...) ...), newest first
  (facts case-facts with-facts))        ;each is (< a b), (= a b) or (differ a b)

(define any-case (make-case '() '() '()))
(define current-case (make-parameter any-case))

(define* (kinds-of term #:optional (case (current-case)))
  (if (unknown? term)
      (or (assq-ref (case-kinds case) term) (unknown-kinds term) all-kinds)
      (list (kind-of term))))

(define (known? term kinds) (within? (kinds-of term) kinds))

(define (constant? term)
  "Whether TERM is an atom, and so the same whatever is bound later, though it may be unknown."
  (known? term atom-kinds))

(define (bound? term) (known? term bound-kinds))

(define (mixes-exactness? case)
  "Whether CASE has two numbers that are `=' and yet do not unify."
  (and (assq '= (case-facts case)) #t))

;;; Which cases are possible

(define (ordered-number? term) (and (real? term) (not (nan? term))))

(define (order-edges facts)
  "(lower upper strict?) for each pair of terms that FACTS put in order, or that are constants."
  (let* ((edges (append-map (match-lambda
                              (('< a b) `((,a ,b #t)))
                              (('= a b) `((,a ,b #f) (,b ,a #f)))
                              (_ '()))
                            facts))
         (numbers (sort (filter ordered-number? (append (map first edges) (map second edges))) <)))
    (append edges
            (append-map (lambda (a b) (if (= a b) `((,a ,b #f) (,b ,a #f)) `((,a ,b #t))))
                        numbers (if (null? numbers) '() (cdr numbers))))))

(define (upper-bounds term edges)
  "(upper . strict?) for each term that EDGES put at or above TERM."
  (let grow ((pending `((,term . #f))) (found '()))
    (match pending
      (() found)
      (((and bound (lower . strict?)) . rest)
       (if (member bound found)
           (grow rest found)
           (grow (append (filter-map (match-lambda
                                       ((from to step?)
                                        (and (eqv? from lower) (cons to (or strict? step?)))))
                                     edges)
                         rest)
                 (cons bound found)))))))

(define (has-room? term edges case)
  "Whether the order leaves TERM a value."
  (define (tightest edges pick)
    (reduce pick #f (filter-map (match-lambda
                                  ((bound . strict?)
                                   (and strict? (real? bound) (finite? bound)
                                        (inexact->exact bound))))
                                (upper-bounds term edges))))
  (and (not (member (cons term #t) (upper-bounds term edges)))
       (or (not (within? (kinds-of term case) integer-kinds))
           (let ((high (tightest edges min))
                 (low (tightest (map (match-lambda ((a b strict?) (list b a strict?))) edges) max)))
             (or (not high) (not low) (< (+ (floor low) 1) high))))))

(define (possible? case)
  "False only if no values fit CASE."
  (define (exact? term) (within? (kinds-of term case) exact-kinds))
  (let ((edges (order-edges (case-facts case))))
    (every (match-lambda
             (('differ a b) (not (equal? a b)))
             ;; Exact numbers that are `=' are one term, and that is a case of its own.
             (('= a b) (and (numerically-equal-kinds? (kinds-of a case) (kinds-of b case))
                            (not (and (exact? a) (exact? b)))
                            (has-room? a edges case)))
             (('< a b) (and (has-room? a edges case) (has-room? b edges case))))
           (case-facts case))))

;;; Narrowing.  Each of these takes and gives #f for a case that is impossible.

(define (assume-facts case . facts)
  (let ((case (with-facts case (lset-union equal? (case-facts case) facts))))
    (and (possible? case) case)))

(define (assume-kinds case term kinds)
  (and case
       (let ((left (lset-intersection eq? (kinds-of term case) kinds)))
         (define (exactly value) (assume-equal case term value))
         (match (if (unknown? term) left (and (pair? left) 'fits))
           ((or () #f) #f)
           ('fits case)
           (('null) (exactly '()))
           (('true) (exactly #t))
           (('false) (exactly #f))
           (('pair) (exactly (cons (new-unknown (unknown-name term))
                                   (new-unknown (unknown-name term)))))
           (_ (assume-facts (with-kinds case (acons term left (case-kinds case)))))))))

(define (assume-equal case a b)
  (let ((bindings (and case (unify-plainly a b (case-bindings case)))))
    (and bindings
         (let* ((facts (resolve (case-facts case) bindings))
                (new (drop-right bindings (length (case-bindings case)))))
           (fold (match-lambda*
                   (((unknown . _) narrowed)
                    (and narrowed
                         (assume-kinds narrowed (walk unknown (case-bindings narrowed))
                                       (kinds-of unknown case)))))
                 (assume-facts (with-facts (with-bindings case bindings) facts))
                 new)))))

;;; Leaving an attempt

(define attempt-tag (make-prompt-tag "attempt"))

(define (attempt thunk handler)
  "The value of THUNK, or if it is abandoned, that of HANDLER on the cause: (split cases useful?),
(give-up reason) or (raises)."
  (call-with-prompt attempt-tag thunk (lambda (rest cause) (handler cause))))

(define (abandon cause) (abort-to-prompt attempt-tag cause))

(define (split cases useful?)
  "Abandon the attempt for CASES, which cover the present one.  USEFUL? is false if in one of them a
term may still be a variable, so that no more rules apply there than here."
  (abandon (list 'split (filter identity cases) useful?)))

(define (give-up message . items)
  "Abandon the attempt, because it meets something that these tools cannot follow."
  (abandon (list 'give-up (apply simple-format #f message items))))

(define (raise-error)
  "Abandon the attempt, because the program raises an error in this case."
  (abandon '(raises)))

;;; Questions

(define (decide terms . choices)
  "The answer of the only one of CHOICES, each (answer . case), that is possible."
  (when (any local? (unknowns-in terms))
    (give-up "it looks at a variable that may have no value"))
  (match (filter cdr choices)
    (((answer . (= case-bindings (? (lambda (new) (eq? new (case-bindings (current-case))))))))
     answer)
    (choices (split (map cdr choices) (every bound? terms)))))

(define (ask-kind term kinds)
  "Whether TERM is of one of KINDS."
  (let ((own (kinds-of term)))
    (cond ((within? own kinds) #t)
          ((not (overlap? own kinds)) #f)
          (else (decide (list term)
                        (cons #t (assume-kinds (current-case) term kinds))
                        (cons #f (assume-kinds (current-case) term (without own kinds))))))))

(define (ask-equal a b)
  "Whether A and B are `equal?'."
  (cond ((equal? a b) #t)
        ((or (unknown? a) (unknown? b))
         (and (overlap? (kinds-of a) (kinds-of b))
              (decide (list a b)
                      (cons #t (assume-equal (current-case) a b))
                      (cons #f (assume-facts (current-case) `(differ ,a ,b))))))
        (else (and (same-constructor? a b) (every ask-equal (term-parts a) (term-parts b))))))

(define (insist-equal a b)
  "Go on only in the case where A and B are equal."
  (unless (equal? a b)
    (split (list (assume-equal (current-case) a b)) #t)))

(define (ask-order a b)
  "How the numbers A and B compare: `<', `=', `>', or #f if one is not a number.  Complex numbers
are taken to be in some order, which only `=' can observe."
  (define (assuming . facts) (apply assume-facts (current-case) facts))
  (cond ((or (ask-kind a '(nan)) (ask-kind b '(nan))) #f)
        ((equal? a b) '=)
        (else (decide (list a b)
                      (cons '< (assuming `(< ,a ,b)))
                      (cons '> (assuming `(< ,b ,a)))
                      (cons '= (assume-equal (current-case) a b))
                      (cons '= (assuming `(= ,a ,b) `(differ ,a ,b)))))))
