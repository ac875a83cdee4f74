;;; The check of confluence, by critical pairs (Abdennadher, 1997).  A proof is sought on terms with
;;; unknowns.  Where there is none, a witness is sought by running the engine on small queries.
(define-module (chrkanren debug check confluence)
  #:use-module (chrkanren debug check cases)
  #:use-module (chrkanren debug check idempotence)
  #:use-module (chrkanren debug check joining)
  #:use-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check patience)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check report)
  #:use-module (chrkanren debug check stability)
  #:use-module (chrkanren debug check trials)
  #:use-module (chrkanren debug check witnesses)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (confluence-of))

(define most-open-cases 6)
(define most-reasons-shown 10)

;;; A finding is (conflict readings witness) or (unknown readings reason).

(define (with-trouble reason trouble)
  (case trouble
    ((steps) "a query on both reached the limit of steps, so the rules may not terminate")
    ((time) "a query on both reached the limit of time")
    (else (string-append reason ", and no small query tells them apart"))))

(define (judge-pair first second joiner run)
  (define (open-in overlap)
    (map (cut cons overlap <>) (open-cases overlap joiner most-open-cases)))
  (define readings (list first second))
  ;; A conflict that needs 0 and 0.0 may hide one that matters more, so those cases come last.
  (let next ((overlaps (call-patiently (cut critical-overlaps first second) (const #f)))
             (cases '()) (put-off '()) (reason #f))
    (match cases
      (((overlap why . case) . cases)
       (match (witness-of-rules run overlap case)
         ((? pair? witness) (list 'conflict readings witness))
         ('time (list 'unknown readings (with-trouble why 'time)))
         (trouble (next overlaps cases put-off (or reason (with-trouble why trouble))))))
      (()
       (cond ((not overlaps) (list 'unknown readings "they overlap in too many ways"))
             ((pair? overlaps)
              (call-with-values
                  (lambda () (partition (compose mixes-exactness? cddr) (open-in (car overlaps))))
                (lambda (mixed plain) (next (cdr overlaps) plain (append put-off mixed) reason))))
             ((pair? put-off) (next '() put-off '() reason))
             (else (and reason (list 'unknown readings reason))))))))

(define (judge-rule reading background run)
  (define (witness overlap)
    (any (match-lambda
           ((_ . case) (match (witness-of-goals run overlap case) ((? pair? found) found) (_ #f))))
         (open-cases overlap (const "it fires") 2)))
  (and=> (instability reading background)
         (lambda (reason)
           (match (witness (lone-overlap reading))
             (#f (list 'unknown (list reading) reason))
             (found (list 'conflict (list reading) found))))))

(define (findings written background)
  (let* ((run (make-runner (append background written)))
         (readings (map (cut widened <> written) written))
         (joiner (make-joiner readings (idempotent-readings readings))))
    (define (with-later rest) (filter-map (cut judge-pair (car rest) <> joiner run) rest))
    (append (concatenate (unfold null? with-later cdr readings))
            (filter-map (cut judge-rule <> (append-map head-operators background) run) readings))))

(define (write-reason port readings reason)
  (simple-format port "unknown: ~a~%" (reading-title (car readings)))
  (match readings
    ((first second)
     (simple-format port "    with ~a~%" (if (eq? first second) "itself" (reading-title second))))
    (_ #f))
  (simple-format port "  ;; No proof: ~a.~%" reason))

(define (confluence-of rules library-rules port)
  "Check RULES, which run together with LIBRARY-RULES.  Report to PORT, and return the verdict."
  (match (remove readable? (append rules library-rules))
    (() (confluence-of-readable rules library-rules port))
    (unread
     (for-each (lambda (rule)
                 (simple-format port "unknown: ~a~%  ;; No proof: it ~a.~%" (rule-title rule)
                                (if (rule-waits? rule) "waits its turn" "asks if == is entailed")))
               unread)
     'unknown)))

(define (confluence-of-readable rules library-rules port)
  (define-values (conflicts unknowns)
    (partition (lambda (finding) (eq? (car finding) 'conflict))
               (call-with-watchdog
                (lambda () (findings (map read-rule rules) (map read-rule library-rules))))))
  (for-each (lambda (finding) (apply write-witness port (cdr finding))) conflicts)
  (let ((shown (take unknowns (min most-reasons-shown (length unknowns)))))
    (for-each (lambda (finding) (apply write-reason port (cdr finding))) shown)
    (when (< (length shown) (length unknowns))
      (simple-format port "unknown: ~a more~%" (- (length unknowns) (length shown)))))
  (cond ((pair? conflicts) 'conflict)
        ((pair? unknowns) 'unknown)
        (else (display "confluent: wherever the rules terminate, their order makes no difference\n"
                       port)
              'confluent)))
