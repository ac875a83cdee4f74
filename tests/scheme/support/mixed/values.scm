;;; The oracle's ground values, which owe nothing to the engine: atoms, pairs, #(name n),
;;; #(tie name body), #(set item ...) and #(edge a b), an unordered pair.
(define-module (support mixed values)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (term->value same? free? subvalues set-of elements sets? integers?))

(define (term->value term env)
  "Return the value of the expression TERM, whose variables have values in the alist ENV."
  (define (value term) (term->value term env))
  (match term
    ((or 'm 'n) (vector 'name term))
    ((? symbol?) (assq-ref env term))
    (('quote datum) datum)
    (('cons a b) (cons (value a) (value b)))
    (('list . items) (map value items))
    (('set* item rest) (set-of (cons (value item) (elements (value rest)))))
    ((tag . parts) (list->vector (cons tag (map value parts))))
    (_ term)))

(define (set-of items) (list->vector (cons 'set items)))
(define (elements set) (cdr (vector->list set)))
(define (sets? . values) (every (match-lambda (#('set _ ...) #t) (_ #f)) values))
(define (integers? . values) (every exact-integer? values))

(define* (same? a b #:optional (a-binders '()) (b-binders '()))
  "Are A and B equal, but for their bound names and the order in sets and edges?"
  (define (recur a b) (same? a b a-binders b-binders))
  (match (cons a b)
    ((#('name p) . #('name q))
     (let ((i (list-index (cut equal? a <>) a-binders))
           (j (list-index (cut equal? b <>) b-binders)))
       (if (or i j) (eqv? i j) (eq? p q))))
    ((#('tie p s) . #('tie q t)) (same? s t (cons p a-binders) (cons q b-binders)))
    ((#('edge p q) . #('edge s t)) (or (and (recur p s) (recur q t)) (and (recur p t) (recur q s))))
    ((#('set ps ...) . #('set qs ...))
     (and (every (lambda (p) (any (cut recur p <>) qs)) ps)
          (every (lambda (q) (any (cut recur <> q) ps)) qs)))
    (((p . q) . (s . t)) (and (recur p s) (recur q t)))
    (_ (eqv? a b))))

(define (free? name value)
  "Does NAME occur in VALUE, outside every tie of it?"
  (match value
    (#('name _) (equal? name value))
    (#('tie bound body) (and (not (equal? bound name)) (free? name body)))
    (#(_ parts ...) (any (cut free? name <>) parts))
    ((a . b) (or (free? name a) (free? name b)))
    (_ #f)))

(define (subvalues value)
  "Return VALUE and all that `absento' looks at inside it."
  (cons value (match value
                (#('name _) '())
                (#('tie name body) (remove (cut free? name <>) (subvalues body)))
                (#(_ items ...) (append-map subvalues items))
                ((a . b) (append (subvalues a) (subvalues b)))
                (_ '()))))
