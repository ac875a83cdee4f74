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

(define-constraint (revise-offset x c y done) #f)
(define-constraint (revise-below x c y done) #f)
(define-constraint (revise-differ x c y done) #f)

(define-rules
  (forall fd-offset-zero (x y) (forget (offset x 0 y)) => (== x y))
  (forall fd-offset (x c y done) (forget (offset x c y))
    => (note-distance x c y)
       (note-distance y (- c) x)
       (whenever domain `((,x . ,any-change) (,y . ,any-change)) 1 done (revise-offset x c y done)))

  (forall fd-offset-same (x c done) (forget (revise-offset x c x done)) => fail)
  (forall fd-offset-left (x c y done) (forget (revise-offset x c y done)) (ground number? x)
    => (== done #t) (within y (+ x c)))
  (forall fd-offset-right (x c y done) (forget (revise-offset x c y done)) (ground number? y)
    => (== done #t) (within x (- y c)))
  (forall fd-offset-domains (x c y done) (forget (revise-offset x c y done))
    => (within y (domain-shift (attribute-ref domain x) c))
       (within x (domain-shift (attribute-ref domain y) (- c)))))

(define-rules
  (forall fd-below (x c y done) (forget (below x c y))
    => (note-distance x c y)
       (whenever domain `((,x . ,domain-min-rose) (,y . ,domain-max-fell)) 1 done
                 (revise-below x c y done)))

  (forall fd-below-same (x c done) (forget (revise-below x c x done))
    => (if (<= c 0) (== done #t) fail))
  (forall fd-below-left (x c y done) (forget (revise-below x c y done)) (ground number? x)
    => (== done #t) (at-least y (+ x c)))
  (forall fd-below-right (x c y done) (forget (revise-below x c y done)) (ground number? y)
    => (== done #t) (at-most x (- y c)))
  (forall fd-below-bounds (x c y done) (forget (revise-below x c y done))
    => (at-least y (+ (domain-min (attribute-ref domain x)) c))
       (at-most x (- (domain-max (attribute-ref domain y)) c))))

(define-rules
  (forall fd-differ (x c y done) (forget (differ x c y))
    => (whenever domain `((,x . ,fixing) (,y . ,fixing)) 1 done (revise-differ x c y done)))

  (forall fd-differ-left (x c y done) (forget (revise-differ x c y done)) (ground number? x)
    => (== done #t) (exclude y (+ x c)))
  (forall fd-differ-right (x c y done) (forget (revise-differ x c y done)) (ground number? y)
    => (== done #t) (exclude x (- y c)))
  (forall fd-differ-same (x c done) (forget (revise-differ x c x done))
    => (if (= c 0) fail (== done #t)))
  (forall fd-differ-waits (x c y done) (forget (revise-differ x c y done))))
