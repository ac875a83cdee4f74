;;; The checkers of rules.  They are large, so each is loaded when it is first called.
(define-module (chrkanren debug check)
  #:use-module (chrkanren engine rulebook)
  #:use-module (srfi srfi-1)
  #:export (check-rules check-confluence))

(define (library-rule? rule)
  (let ((file (car (string-split (rule-position rule) #\:))))
    (and (string-prefix? "chrkanren/" file) (%search-load-path file))))

(define (own-rules)
  (remove library-rule? (defined-rules)))

(define (run-checker who module name rules port . more)
  (unless (and (list? rules) (every rule? rules))
    (scm-error 'wrong-type-arg who "expected a list of rules, as from (defined-rules), not ~s"
               (list rules) (list rules)))
  (unless (output-port? port)
    (scm-error 'wrong-type-arg who "#:port must be an output port, not ~s" (list port) (list port)))
  (apply (module-ref (resolve-interface module) name)
         (delete-duplicates rules eq?)
         (lset-difference eq? (filter library-rule? (defined-rules)) rules)
         port more))

(define* (check-rules #:optional (rules (own-rules)) #:key (port (current-output-port)))
  "Look in RULES, by default those in force that are no part of chrkanren, for a rule that can never
fire, a guard on a variable that no head binds, and a logic variable used as a Scheme value.  Write
the findings to PORT, and return them as a list of (kind rule message)."
  (run-checker "check-rules" '(chrkanren debug check faults) 'faults-of rules port))

(define* (check-confluence #:optional (rules (own-rules))
                           #:key (port (current-output-port)) (intended '()))
  "Find whether the results of RULES, by default those in force that are no part of chrkanren,
depend on the order of rules or goals.  Return `confluent' with a proof, given termination;
`conflict' with a query that shows it; or else `unknown'.  Write the queries and reasons to PORT.
Each of INTENDED is a rule or its name, whose conflicts are accepted, or a list of two, whose
conflict with each other is.  If nothing else is found, the verdict is `intended'."
  (run-checker "check-confluence" '(chrkanren debug check confluence) 'confluence-of rules port
               intended))
