;;; The choice of the next variable to label.
;;;
;;; A few variables are simply compared.  Many are the leaves of a tournament, in which each inner
;;; node is a variable whose domain is that of the best one below it.  Demons keep those up to
;;; date, so a choice costs by what has changed and not by the number of variables.
(define-module (chrkanren fd choice)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (criteria tournament best-variable finite-variable?))

;; The variable with the least KEY is best, and none can have less than UNBEATABLE.
(define-record-type <criterion>
  (criterion key unbeatable)
  criterion?
  (key criterion-key)
  (unbeatable criterion-unbeatable))

(define criteria
  `((smallest-domain . ,(criterion domain-size 2))
    (largest-domain . ,(criterion (lambda (d) (- (domain-size d))) #f))
    (smallest-value . ,(criterion domain-min #f))
    (largest-value . ,(criterion (lambda (d) (- (domain-max d))) #f))
    (leftmost . ,(criterion (const 0) 0))))

(define-record-type <node>
  (make-node criterion players children)
  node?
  (criterion node-criterion)
  (players node-players)                ; a vector of variables
  (children node-children))             ; a vector of the node that each stands for, or of #f

(define (finite-variable? x)
  "Return true if X is an unbound variable with a finite domain."
  (let ((d (attribute-ref domain x)))
    (and (domain? d) (exact-integer? (domain-size d)) (positive? (attribute-version domain x)))))

(define (best-position node)
  (let* ((players (node-players node))
         (key (criterion-key (node-criterion node)))
         (unbeatable (criterion-unbeatable (node-criterion node))))
    (let next ((i 0) (best #f) (least #f))
      (if (or (= i (vector-length players)) (and best (eq? least unbeatable)))
          best
          (let* ((x (vector-ref players i))
                 (d (attribute-ref domain x))
                 (own (and (struct? d) (domain? d) (key d))))
            (if (and own (or (not best) (< own least)) (finite-variable? x))
                (next (+ i 1) i own)
                (next (+ i 1) best least)))))))

(define (best-variable node)
  "Return the leftmost of the best variables under NODE, or #f if none has a finite domain."
  (and=> (best-position node)
         (lambda (i)
           (let ((child (vector-ref (node-children node) i)))
             (if child (best-variable child) (vector-ref (node-players node) i))))))

(define (best-domain node)
  (and=> (best-position node)
         (lambda (i) (attribute-ref domain (vector-ref (node-players node) i)))))

(define (group criterion players children)
  "Return the list of the nodes for PLAYERS, in order."
  (let ((players (list->vector players)) (children (list->vector (or children (map not players)))))
    (let* ((n (vector-length players)) (width (if (<= n 128) (max n 1) 32)))
      (map (lambda (from)
             (let ((to (min n (+ from width))))
               (make-node criterion (vector-copy players from to) (vector-copy children from to))))
           (iota (max 1 (ceiling-quotient n width)) 0 width)))))

(define-constraint (tournament criterion xs done root) #f
  #:documentation "ROOT is a node for the list of variables XS, and is valid until DONE is bound.")
(define-constraint (play criterion nodes winners done root) #f)
(define-constraint (next-round criterion nodes winners done root) #f)
(define-constraint (watch-nodes nodes winners done) #f)
(define-constraint (revise-winner node winner) #f)

(define-rules
  (forall fd-tournament (criterion xs done root winners)
    (forget (tournament criterion xs done root))
    => (play criterion (group criterion xs #f) winners done root))
  (forall fd-final (criterion node winners done root)
    (forget (play criterion (list node) winners done root))
    => (== root node))
  (forall fd-round (criterion nodes winners done root)
    (forget (play criterion nodes winners done root))
    => (watch-nodes nodes winners done) (next-round criterion nodes winners done root))
  (forall fd-next-round (criterion nodes winners done root next)
    (forget (next-round criterion nodes winners done root))
    => (play criterion (group criterion winners nodes) next done root))

  (forall fd-watched (winners done) (forget (watch-nodes '() winners done)) => (== winners '()))
  (forall fd-watch-node (node nodes winners done winner rest)
    (forget (watch-nodes (cons node nodes) winners done))
    => (== winners (cons winner rest))
       (whenever domain (on any-change (vector->list (node-players node))) slow done
                 (revise-winner node winner))
       (watch-nodes nodes rest done))
  (forall fd-revise-winner (node winner) (forget (revise-winner node winner))
    => (let ((d (best-domain node)))
         (if (eq? d (attribute-ref domain winner))
             succeed
             (attribute-set domain winner d any-change)))))
