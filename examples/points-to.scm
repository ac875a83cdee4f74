;;; Andersen's points-to analysis of a small program, and two questions that it answers.
(use-modules (chrkanren minikanren) (chrkanren search) (chrkanren tables)
             (ice-9 match) (srfi srfi-1))

;; Builds a list in a loop, walks along it, and reads a field that nothing has set.
(define program
  '((new head sentinel)
    (new cell list-cell)
    (new item payload)
    (store cell value item)
    (store cell next head)
    (copy head cell)
    (copy cursor head)
    (load cursor cursor next)
    (load found cursor value)
    (load owner found owner)
    (new scratch buffer)))

(define (statements kind)
  (filter-map (match-lambda ((head . parts) (and (eq? head kind) parts))) program))

(define-facts (new variable object) (statements 'new))
(define-facts (copy to from) (statements 'copy))
(define-facts (load to base field) (statements 'load))
(define-facts (store base field from) (statements 'store))

;; These two call each other in circles.  Tabling makes that end.
(define-tabled (points-to variable object)
  (conde ((new variable object))
         ((fresh (from) (copy variable from) (points-to from object)))
         ((fresh (base field holder)
            (load variable base field) (points-to base holder) (holds holder field object)))))

(define-tabled (holds holder field object)
  (fresh (base from) (store base field from) (points-to base holder) (points-to from object)))

;; The fewest pointers to follow from a variable to an object.
(define-tabled (hops variable object n) #:min n
  (conde ((points-to variable object) (== n 1))
         ((fresh (holder field m)
            (hops variable holder m) (holds holder field object)
            (project (m) (== n (+ m 1)))))))

(define (in-order items)
  (sort items (lambda (a b) (string<? (object->string a) (object->string b)))))

(for-each (lambda (variable)
            (format #t "~a -> ~a~%" variable (in-order (run* (object) (points-to variable object)))))
          '(head cursor found owner))

(format #t "loads that can only give null: ~a~%"
        (run* (to) (fresh (base field object) (load to base field) (failso (points-to to object)))))

(format #t "reachable from head: ~a~%" (in-order (run* (object n) (hops 'head object n))))
