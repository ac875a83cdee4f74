;;; Sets of integers, for the authors of solvers.
;;;
;;; A domain is kept as intervals, so an operation costs by the number of gaps and never by the
;;; number of values.  An exact integer may stand for the domain of itself.  The engine implements
;;; these procedures, and runs them in guards and bodies without a call into Scheme.
(define-module (chrkanren domains)
  #:use-module (chrkanren engine)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-9 gnu)
  #:re-export (domain? interval domain-union-all
               domain-min domain-max domain-size domain-member? domain-intervals
               domain-intersection domain-remove domain-from domain-up-to
               domain-shift domain-negate domain-change)
  #:export (domain-union domain->list domain-bounds
            domain-shrank domain-min-rose domain-max-fell))

(define <domain> (record-type-descriptor (interval 0 0)))

(set-record-type-printer! <domain>
  (lambda (domain port)
    (display "#<domain" port)
    (for-each (match-lambda
                ((n . n) (format port " ~a" n))
                ((low . high) (format port " ~a..~a" low high)))
              (domain-intervals domain))
    (display ">" port)))

(define-inlinable (domain-bounds domain)
  (cond ((exact-integer? domain) (values domain domain))
        ((and (struct? domain) (eq? (struct-vtable domain) <domain>))
         (values (struct-ref domain 0) (struct-ref domain 1)))
        (else (values (domain-min domain) (domain-max domain)))))

(define (domain-union . domains)
  "Return the domain of the values that are in any of DOMAINS."
  (domain-union-all domains))

(define (domain->list domain)
  "Return the values of DOMAIN, which must be finite, in ascending order."
  (when (inf? (domain-size domain))
    (scm-error 'wrong-type-arg "domain->list" "expected a finite domain, got ~S"
               (list domain) (list domain)))
  (let gather ((intervals (domain-intervals domain)))
    (match intervals
      (() '())
      (((low . high) . rest)
       (let down ((n high) (found (gather rest)))
         (if (< n low) found (down (- n 1) (cons n found))))))))

;; The bits of `domain-change'.
(define domain-shrank 1)
(define domain-min-rose 2)
(define domain-max-fell 4)

(for-each
 (lambda (entry) (apply documented entry))
 `((,domain? "(domain? object)\nReturn true if OBJECT is a domain.")
   (,interval "(interval low high)
Return the domain of the integers from LOW to HIGH, which may be -inf.0 and +inf.0.")
   (,domain-union-all "(domain-union-all domains)
Return the domain of the values that are in any of the list DOMAINS.")
   (,domain-min "(domain-min domain)\nReturn the least value of DOMAIN, or -inf.0 if it has none.")
   (,domain-max "(domain-max domain)
Return the greatest value of DOMAIN, or +inf.0 if it has none.")
   (,(module-ref (resolve-module '(chrkanren domains)) 'domain-bounds)
    "(domain-bounds domain)
Return two values, the domain-min and the domain-max of DOMAIN.  Compiled code needs no call.")
   (,domain-size "(domain-size domain)\nReturn the number of values in DOMAIN, or +inf.0.")
   (,domain-member? "(domain-member? domain object)
Return true if OBJECT is an exact integer in DOMAIN.")
   (,domain-intervals "(domain-intervals domain)
Return the runs of values in DOMAIN, as an ascending list of pairs (LOW . HIGH).")
   (,domain-intersection "(domain-intersection domain other)
Return the values of DOMAIN that are in OTHER: DOMAIN itself if all are.")
   (,domain-remove "(domain-remove domain other)
Return the values of DOMAIN that are not in OTHER: DOMAIN itself if none is.")
   (,domain-from "(domain-from domain low)
Return DOMAIN without the values below LOW: DOMAIN itself if it has none.")
   (,domain-up-to "(domain-up-to domain high)
Return DOMAIN without the values above HIGH: DOMAIN itself if it has none.")
   (,domain-shift "(domain-shift domain distance)
Return DOMAIN with DISTANCE added to each value.")
   (,domain-negate "(domain-negate domain)\nReturn the domain of the negations of DOMAIN's values.")
   (,domain-change "(domain-change before after)
Return what narrowing BEFORE to AFTER did: 0 if they are one object, and otherwise domain-shrank
plus those of domain-min-rose and domain-max-fell that apply.")
   (,domain-shrank "The bit of domain-change for the loss of any value.")
   (,domain-min-rose "The bit of domain-change for the loss of the least value.")
   (,domain-max-fell "The bit of domain-change for the loss of the greatest value.")))
