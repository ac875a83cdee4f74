;;; The steps of one branch, each with its causes.
(define-module (chrkanren debug why history)
  #:use-module (chrkanren debug steps)
  #:use-module (chrkanren debug why bindings)
  #:use-module (chrkanren debug why postings)
  #:use-module (chrkanren engine)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-history history-bindings history-postings history-latest
            record! in-order steps-where
            note-of note-causes note-open note-domains derivation))

(define-record-type <history>
  (new-history name-of bindings postings notes constrainers attributes count latest pending)
  history?
  (name-of history-name-of)
  (bindings history-bindings)
  (postings history-postings)
  (notes history-notes)
  ;; From a variable to the built-in constraints and library goals on it, newest first.
  (constrainers history-constrainers)
  (attributes history-attributes set-history-attributes!) ;those that hold domains
  (count history-count set-history-count!)
  (latest history-latest set-history-latest!)
  (pending history-pending set-history-pending!)) ;what the latest equation will bind, if it holds

;; What was known when a step started.
(define-record-type <note>
  (make-note number causes open domains constrains?)
  note?
  (number note-number)
  (causes note-causes set-note-causes!)
  (open note-open set-note-open!)       ;its unbound variables
  (domains note-domains set-note-domains!) ;(variable . domain) for those that have one
  (constrains? note-constrains? set-note-constrains?!))

(define (make-history name-of)
  "(NAME-OF query variable) names an unbound variable."
  (new-history name-of (make-bindings) (make-postings) (make-hash-table) (make-hash-table)
               '() 0 #f '()))

(define (note-of history step) (hashq-ref (history-notes history) step))
(define (constraints-on history variable) (hashq-ref (history-constrainers history) variable '()))
(define (name-in history query variable) ((history-name-of history) query variable))

(define (in-order history steps)
  (define (number step) (note-number (note-of history step)))
  (sort steps (lambda (a b) (< (number a) (number b)))))

(define (steps-where wanted? history)
  (in-order history
            (filter wanted? (hash-map->list (lambda (step note) step) (history-notes history)))))

(define (look-into! history query step)
  (define note (note-of history step))
  (define-values (causes open) (survey (history-bindings history) query (step-term step)))
  (define (domain-of variable)
    (any (lambda (attribute)
           (let ((value (attribute-ref attribute variable)))
             (and (domain? value) (cons (name-in history query variable) value))))
         (history-attributes history)))
  (set-note-causes! note causes)
  (set-note-open! note open)
  (set-note-domains! note (filter-map domain-of open)))

(define (constrain! history step)
  (let ((note (note-of history step)))
    (set-note-constrains?! note #t)
    (for-each (lambda (variable)
                (hashq-set! (history-constrainers history) variable
                            (cons step (constraints-on history variable))))
              (note-open note))))

(define (premises! history query firing)
  (define (bindings-in term) (values (survey (history-bindings history) query term)))
  (append-map (lambda (step witness)
                (if step
                    (cons step (reverse (bindings-in (step-term step))))
                    ;; A head such as (== a b) or (symbolo x) is matched by what is under way.
                    (append (bindings-in witness) (delq #f (list (step-outer firing))))))
              (take-postings! (history-postings history) query (step-callee firing)
                              (step-term firing))
              (step-term firing)))

(define (begin-step! history query step)
  (set-history-count! history (+ (history-count history) 1))
  (hashq-set! (history-notes history) step (make-note (history-count history) '() '() '() #f))
  (unless (memq (step-kind step) '(firing call)) (look-into! history query step))
  (case (step-kind step)
    ((firing) (set-note-causes! (note-of history step) (premises! history query step)))
    ((constraint) (add-posting! (history-postings history) query step))
    ((built-in) (constrain! history step))
    ((equation)
     (call-with-values
         (lambda () (apply solve (history-bindings history) query step (cdr (step-term step))))
       (lambda (made clash) (set-history-pending! history made))))))

(define (note-attribute! history query details)
  (match details
    (((? (lambda (callee) (eq? callee attribute-set))) (_ attribute . _) _)
     (set-history-attributes!
      history (lset-adjoin eq? (history-attributes history) (query-walk query attribute))))
    (_ #f)))

(define (record! history query event details)
  (add-bindings! (history-bindings history) query (history-pending history))
  (set-history-pending! history '())
  (when (memq event '(goal fire))
    (note-attribute! history query details)
    (let ((step (apply (if (eq? event 'goal) after-goal after-firing) query (history-latest history)
                       (lambda (variable) (name-in history query variable)) details)))
      (set-history-latest! history step)
      (when (and step (not (note-of history step))) (begin-step! history query step))
      (when (and step (step-library? step) (not (note-constrains? (note-of history step))))
        (when (eq? (step-kind step) 'call) (look-into! history query step))
        (constrain! history step)))))

(define (firing-around step)
  (let ((outer (step-outer step)))
    (and outer (if (eq? (step-kind outer) 'firing) outer (firing-around outer)))))

(define (derivation history root causes)
  "Return a table from ROOT, which has CAUSES, and from each step that led to it, to the steps that
it directly depends on.  ROOT is a step or #f."
  (define edges (make-hash-table))
  (define seen (make-hash-table))
  (define (link! from to)
    (hashq-create-handle! edges to '())
    (let ((known (hashq-ref edges from)))
      (unless (or (eq? from to) (memq to known)) (hashq-set! edges from (cons to known)))))
  (define (origin step)
    (if (eq? (step-kind step) 'firing) '() (delq #f (list (firing-around step)))))
  (define (visit! from cause)
    (define first-time? (not (hashq-ref seen cause)))
    (define (visit-all! from causes)
      (when first-time? (for-each (lambda (cause) (visit! from cause)) causes)))
    (hashq-set! seen cause #t)
    (cond ((var? cause)
           (visit-all! from (append (delq #f (list (binding-of (history-bindings history) cause)))
                                    (reverse (constraints-on history cause)))))
          ((not (binding? cause))
           (let ((note (note-of history cause)))
             (link! from cause)
             (visit-all! cause (append (origin cause) (note-causes note)
                                       (if (step-library? cause) (note-open note) '())))))
          ((binding-step cause)
           => (lambda (step)
                (link! from step)
                (visit-all! step (append (origin step) (binding-causes cause)))))
          (else (visit-all! from (binding-causes cause)))))
  (hashq-set! edges root '())
  (hashq-set! seen root #t)
  (for-each (lambda (cause) (visit! root cause)) (append (if root (origin root) '()) causes))
  (hash-for-each-handle (lambda (entry) (set-cdr! entry (reverse (cdr entry)))) edges)
  edges)
