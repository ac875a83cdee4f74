;;; Comparisons of two variables at a fixed distance: x + c against y.
(define-module (chrkanren fd binary)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd cycles)
  #:use-module (chrkanren fd domains)
  #:export (offset below differ))

(define-constraint (offset x c y) #f #:documentation "X + C = Y, for an integer C.")
(define-constraint (below x c y) #f #:documentation "X + C <= Y, for an integer C.")
(define-constraint (differ x c y) #f #:documentation "X + C is not Y, for an integer C.")

(define-constraint (revise-offset x c y) #f)
(define-constraint (revise-below x c y) #f)
(define-constraint (revise-differ x c y) #f)

(define-rules
  (forall fd-offset-zero (x y) (forget (offset x 0 y)) => (== x y))
  (forall fd-offset (x c y done) (forget (offset x c y))
    => (note-difference x c y)
       (whenever domain `((,x . ,any-change) (,y . ,any-change)) quick done (revise-offset x c y)))

  (forall fd-offset-left (x c y) (forget (revise-offset x c y)) (ground number? x)
    => (retire) (within y (+ x c)))
  (forall fd-offset-right (x c y) (forget (revise-offset x c y)) (ground number? y)
    => (retire) (within x (- y c)))
  (forall fd-offset-same (x c) (forget (revise-offset x c x)) => fail)
  (forall fd-offset-domains (x c y) (forget (revise-offset x c y))
    => (let ((dy (domain-intersection (attribute-ref domain y)
                                      (domain-shift (attribute-ref domain x) c))))
         (attribute-narrow-each
          domain `((,y . ,dy) (,x . ,(domain-shift dy (- c))) . ,at-fixpoint)))))

(define-rules
  (forall fd-below (x c y done) (forget (below x c y))
    => (note-distance x c y)
       (whenever domain `((,x . ,domain-min-rose) (,y . ,domain-max-fell)) quick done
                 (revise-below x c y)))

  (forall fd-below-left (x c y) (forget (revise-below x c y)) (ground number? x)
    => (retire) (at-least y (+ x c)))
  (forall fd-below-right (x c y) (forget (revise-below x c y)) (ground number? y)
    => (retire) (at-most x (- y c)))
  (forall fd-below-same (x c) (forget (revise-below x c x)) => (if (<= c 0) (retire) fail))
  (forall fd-below-bounds (x c y) (forget (revise-below x c y))
    => (let ((dx (attribute-ref domain x)) (dy (attribute-ref domain y)))
         (if (<= (+ (domain-max dx) c) (domain-min dy))
             (retire)
             (attribute-narrow-each domain `((,y . ,(domain-from dy (+ (domain-min dx) c)))
                                             (,x . ,(domain-up-to dx (- (domain-max dy) c)))))))))

(define-rules
  (forall fd-differ (x c y done) (forget (differ x c y))
    => (whenever domain `((,x . ,fixing) (,y . ,fixing)) quick done (revise-differ x c y)))

  (forall fd-differ-left (x c y) (forget (revise-differ x c y)) (ground number? x)
    => (retire) (exclude y (+ x c)))
  (forall fd-differ-right (x c y) (forget (revise-differ x c y)) (ground number? y)
    => (retire) (exclude x (- y c)))
  (forall fd-differ-same (x c) (forget (revise-differ x c x)) => (if (= c 0) fail (retire)))
  (forall fd-differ-waits (x c y) (forget (revise-differ x c y))))
