;;; Comparing elements by hashing, so that known sets need no search.
;;;
;;; Two terms are evidently equal if they are the same up to order and repeats in their sets.
;;; That always implies ==.  For plain terms the converse holds too.
(define-module (chrkanren sets ground)
  #:use-module (chrkanren)
  #:use-module (chrkanren rules)
  #:use-module (chrkanren sets terms)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:export (plain? literal? plain-sets? venn without-repeats share-an-element?))

(define (known? term sets?)
  (define visited (make-hash-table))
  (define (check-once compound parts)
    (or (hashq-ref visited compound)
        (begin (hashq-set! visited compound #t) (every check (parts compound)))))
  (define (check term)
    (cond ((set? term) (and sets? (closed? term) (check-once term listed)))
          ((or (var? term) (equality-rules-cover? term)) #f)
          ((term-parts term) (check-once term term-parts))
          (else #t)))
  (check term))

(define (plain? term)
  "Return true if TERM has no variable, and no part with an equality of the user's."
  (known? term #t))

(define (literal? term)
  "Return true if TERM is plain and holds no set, so that no other way of writing it is equal."
  (known? term #f))

(define (plain-sets? . terms)
  "Return true if all of TERMS are sets, and plain."
  (and (every closed? terms) (every plain? terms)))

;;; Keys

;; The keys of constructors.  Those of terms come after them.
(define pair-key 0)
(define vector-key 1)
(define record-key 2)
(define set-key 3)

(define (sorted-distinct keys)
  (fold (lambda (key kept) (if (and (pair? kept) (= key (car kept))) kept (cons key kept)))
        '()
        (sort! keys <)))

(define (make-keyer)
  "Return a procedure that maps terms to integers, the same for evidently equal terms only."
  ;; Guile's `hash' sees only the first few parts of a compound, so parts are joined one by one.
  (define atoms (make-hash-table))
  (define joins (make-hash-table))
  (define visited (make-hash-table))
  (define last-key set-key)
  (define (new-key!)
    (set! last-key (+ last-key 1))
    last-key)
  (define-syntax-rule (remembered handle key)
    (let ((entry handle))
      (unless (cdr entry) (set-cdr! entry key))
      (cdr entry)))
  (define (join part whole)
    (remembered (hashv-create-handle! joins (+ (ash whole 31) part) #f) (new-key!)))
  (define (constructor-key term)
    (cond ((pair? term) pair-key)
          ((vector? term) vector-key)
          (else (join (key (struct-vtable term)) record-key))))
  (define (compound-key term)
    (if (set-cons? term)
        (fold join (join (key (set-tail term)) set-key) (sorted-distinct (map key (listed term))))
        (fold join (constructor-key term) (map key (term-parts term)))))
  (define (key term)
    (cond ((var? term) (remembered (hashq-create-handle! visited term #f) (new-key!)))
          ((term-parts term)
           (remembered (hashq-create-handle! visited term #f) (compound-key term)))
          (else (remembered (hashx-create-handle! atom-hash assoc atoms term #f) (new-key!)))))
  key)

(define (venn left right)
  "Sort the items of two lists by evident equality, dropping repeats and keeping their order.
Return three lists: the items only in LEFT, those in both, and those only in RIGHT."
  (define key (make-keyer))
  (define places (make-hash-table))
  (define (place! side items)
    (filter-map (lambda (item)
                  (let* ((entry (hashv-create-handle! places (key item) #f))
                         (place (cdr entry)))
                    (set-cdr! entry (if (memq place (list #f side)) side 'both))
                    (and (not place) (cons item entry))))
                items))
  (let*-values (((from-left) (place! 'left left))
                ((only-right) (place! 'right right))
                ((both only-left) (partition (lambda (found) (eq? 'both (cddr found))) from-left)))
    (values (map car only-left) (map car both) (map car only-right))))

(define (without-repeats items)
  "Return the list ITEMS without those that are evidently equal to an earlier one."
  (let-values (((distinct . _) (venn items '())))
    distinct))

(define (share-an-element? a b)
  "Return true if the sets A and B list elements that are evidently equal."
  (let-values (((only-a both only-b) (venn (listed a) (listed b))))
    (pair? both)))
