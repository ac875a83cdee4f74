;;; One tour through all the nodes of a graph, as the list of each node's successor.
(define-module (chrkanren fd circuit)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd distinct)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (srfi srfi-1)
  #:export (circuit))

(define-constraint (circuit successors) #f
  #:documentation "Going from each node i to element i of SUCCESSORS visits all in one cycle.")
(define-constraint (forbid-subtours successors) #f)
(define-constraint (require-connection successors) #f)

(define (without-subtours successors)
  "Return the outcome by which no path of known steps closes before it has every node."
  (let* ((n (vector-length successors)) (entered (make-vector n #f)))
    (define (close-path start outcome)
      (let follow ((node start) (length 1))
        (let ((next (vector-ref successors node)))
          (cond ((= length n) outcome)
                ((fixed? next) (follow next (+ length 1)))
                (else (acons next (domain-remove (attribute-ref domain next) start) outcome))))))
    (for-each (lambda (next) (when (fixed? next) (vector-set! entered next #t)))
              (vector->list successors))
    (fold close-path '() (remove (lambda (node) (vector-ref entered node)) (iota n)))))

(define (reaches-all? successors)
  "Return true if possible steps lead from node 0 to every node."
  (let ((ds (domains-of successors)))
    (let visit ((pending '(0)) (unseen (interval 1 (- (vector-length ds) 1))))
      (or (empty? unseen)
          (and (pair? pending)
               (let ((d (vector-ref ds (car pending))))
                 (visit (append (domain->list (domain-intersection unseen d)) (cdr pending))
                        (domain-remove unseen d))))))))

;; A cycle that is already closed cannot be reached from outside it, nor left.
(define-rules
  (forall fd-circuit (successors done) (forget (circuit successors))
    => (declare-all successors (interval 0 (- (length successors) 1)) 'circuitfd)
       (distinct successors)
       (let ((row (list->vector successors)))
         (conj (whenever domain (on fixing successors) ordinary done (forbid-subtours row))
               (whenever domain (on any-change successors) slow done (require-connection row)))))
  (forall fd-forbid-subtours (successors) (forget (forbid-subtours successors))
    => (attribute-narrow-each domain (without-subtours successors)))
  (forall fd-require-connection (successors) (forget (require-connection successors))
    => (if (reaches-all? successors) succeed fail)))
