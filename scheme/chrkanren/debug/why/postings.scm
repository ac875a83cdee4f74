;;; Which goal posted a stored constraint.  The engine keeps no such thing, so it is found by value.
(define-module (chrkanren debug why postings)
  #:use-module (chrkanren debug steps)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine rulebook)
  #:use-module (srfi srfi-1)
  #:export (make-postings add-posting! all-postings take-postings!))

;; From a ground constraint, or else from a constraint's name, to its steps, newest first.
(define (make-postings) (make-hash-table))

(define (key-of query term)
  (let* ((ground? #t)
         (start (glimpse term (lambda (part) (query-walk query part))
                         (lambda (variable) (set! ground? #f)))))
    ;; Guile's `hash' looks at very little of a list.
    (if ground? (object->string start) (car term))))

(define (add-posting! postings query step)
  (let ((key (key-of query (step-term step))))
    (hash-set! postings key (cons step (hash-ref postings key '())))))

(define (identical? query a b)
  (let ((a (query-walk query a)) (b (query-walk query b)))
    (or (eq? a b)
        (if (term-parts a)
            (and (term-parts b)
                 (list= (lambda (a b) (identical? query a b)) (term-parts a) (term-parts b)))
            (and (not (var? a)) (equal? a b))))))

(define (all-postings postings)
  (hash-fold (lambda (key steps all) (append steps all)) '() postings))

(define (outer-heads kinds)
  "Return those of the KINDS of a rule's clauses that have a witness."
  (cond ((null? kinds) '())
        ((memq (car kinds) '(keep forget)) (cons (car kinds) (outer-heads (cdr kinds))))
        ((memq (car kinds) '(none-of sum-of all-of)) (outer-heads (memq 'end kinds)))
        (else (outer-heads (cdr kinds)))))

(define (take-postings! postings query rule witnesses)
  "Return the step that posted each of WITNESSES, or #f, and drop those that RULE forgets.  Of two
copies it forgets the newer."
  (define heads (outer-heads (map car (last (rule-ingredients rule)))))
  (define taken '())
  (define (take! witness forgets?)
    (any (lambda (key)
           (let* ((steps (hash-ref postings key '()))
                  (step (find (lambda (step)
                                (and (not (memq step taken))
                                     (identical? query (step-term step) witness)))
                              steps)))
             (when (and step forgets?) (hash-set! postings key (delq1! step steps)))
             (set! taken (cons step taken))
             step))
         (list (key-of query witness) (car witness))))
  (let ((forgotten (map-in-order (lambda (head witness) (and (eq? head 'forget) (take! witness #t)))
                                 heads witnesses)))
    (map-in-order (lambda (head witness step) (if (eq? head 'forget) step (take! witness #f)))
                  heads witnesses forgotten)))
