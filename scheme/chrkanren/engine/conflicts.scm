;;; A minimal set of goals that cannot all hold in the running branch.  Each test is a search inside
;;; that branch, so what it knew before is never posted again.
;;;
;;; An item is a list (position label . goal).  A procedure that takes THEN returns a goal, which
;;; gives THEN the result and goes on with the goal that it returns.
(define-module (chrkanren engine conflicts)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine copies)
  #:use-module (chrkanren engine goals)
  #:use-module (srfi srfi-1)
  #:export (conflict-among))

(define (in-order items) (sort items (lambda (a b) (< (car a) (car b)))))

(define (if-satisfiable goal then)
  (fresh (holds?)
    (condu ((exhaustively (condu ((exhaustively goal) fail) (succeed))) (== holds? #f))
           ((== holds? #t)))
    (project (holds?) (then holds?))))

(define (decided)
  (fresh (unbounded?)
    (deciding unbounded?)
    (project (unbounded?) (if (var? unbounded?) (reifying '()) succeed))))

(define (if-consistent items then)
  (if-satisfiable (conj (apply conj (map cddr (in-order items))) (decided)) then))

(define (first-to-fail first items then)
  "Post the items FIRST and then ITEMS, with no labelling.  The result is how many of ITEMS the
furthest branch has started, or #f if some branch gets through them all."
  (define started 0)
  (define (posting items count)
    (cond ((null? items) succeed)
          (else (set! started (max started count))
                (let ((goal (cddar items)))
                  (fresh () goal (posting (cdr items) (+ count 1)))))))
  (if-satisfiable (conj (apply conj (map cddr first)) (fresh () (posting items 1)))
                  (lambda (holds?) (then (and (not holds?) started)))))

(define (suspects items then)
  "The result is a part of ITEMS that fails with no labelling, or #f.  Each round posts those found
so far first, and adds the item that then fails, as in Junker's ReplayXplain (2001)."
  (let round ((found '()) (items items))
    (first-to-fail found items
                   (lambda (count)
                     (cond ((not count) (then #f))
                           ((zero? count) (then found))
                           (else (round (cons (list-ref items (- count 1)) found)
                                        (take items (- count 1)))))))))

(define (quick-explain base added? items then)
  "QuickXplain (Junker, 2004).  BASE and ITEMS are inconsistent together, and the result is a minimal
part of ITEMS for that.  Unless something was ADDED? to BASE, it is known to be consistent."
  (define (divide)
    (if (<= (length items) 1)
        (then items)
        (call-with-values (lambda () (split-at items (quotient (length items) 2)))
          (lambda (early late)
            (quick-explain (append base early) #t late
                           (lambda (of-late)
                             (quick-explain (append base of-late) (pair? of-late) early
                                            (lambda (of-early)
                                              (then (append of-early of-late))))))))))
  (if added?
      (if-consistent base (lambda (holds?) (if holds? (divide) (then '()))))
      (divide)))

(define (conflict-among labelled labels)
  (define (explain items)
    (quick-explain '() #t (in-order items) (lambda (conflict) (== labels (map cadr conflict)))))
  (define (refuse expected given)
    (scm-error 'wrong-type-arg "conflicto" "expected ~a, not ~s" (list expected given) (list given)))
  (unless (list? labelled) (refuse "a list of pairs (label . goal)" labelled))
  (for-each (lambda (entry)
              (unless (and (pair? entry) (goal? (cdr entry))) (refuse "a pair (label . goal)" entry)))
            labelled)
  (let ((items (map cons (iota (length labelled)) labelled)))
    (suspects items
              (lambda (found)
                (if found
                    (explain found)
                    (if-consistent items (lambda (holds?) (if holds? fail (explain items)))))))))
