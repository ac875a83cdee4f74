;;; Membership in a long open set, without a walk along its elements.
;;;
;;; When a known element is added to such a set, the set gets a catalogue: one constraint for each
;;; element, which the store's index finds at once, and one for the tail.  The catalogue is dropped
;;; as soon as anything else binds that tail.
(define-module (chrkanren sets catalogues)
  #:use-module (chrkanren)
  #:use-module (chrkanren sets ground)
  #:use-module (chrkanren sets membership)
  #:use-module (chrkanren sets terms)
  #:use-module (srfi srfi-1)
  #:export (element-of))

(define-constraint (element-of t s)
  #:documentation "s is a set, and t ∈ s.")

;; The variable `key' stands for one catalogue.
(define-constraint (catalogue s key) #f)
(define-constraint (entry key t) #f)            ; The set lists t.
(define-constraint (catalogue-tail key x) #f)
(define-constraint (tail-lacks key t) #f)       ; This takes the place of `lacks' on the tail.

(define-constraint (look-up key t) #f)
(define-constraint (take-lacks key x) #f)
(define-constraint (drop-catalogue key x lacked) #f)

(define (worth-a-catalogue? t s)
  (let ((elements (listed s)))
    (and (> (length elements) 32)
         (var? (set-tail s))
         (literal? (cons t elements))
         (not (member t elements)))))

(define (for-elements constraint key s)
  (apply conj (map (lambda (t) (constraint key t)) (listed s))))

(define-rules
  (forall element-of-catalogued (t s key)
    (catalogue s key) (forget (element-of t s)) (scheme literal? t)
    => (look-up key t))
  (forall element-of-any (t s key)
    (forget (element-of t s))
    =>
    (seto s)
    (project (s)
      (cond ((plain-sets? s) (one-of t (without-repeats (listed s))))
            ((worth-a-catalogue? t s)
             (conj (for-elements entry key s) (take-lacks key (set-tail s)) (catalogue s key)
                   (look-up key t)))
            (else (in t s)))))

  (forall take-lacks-next (key x s)
    (take-lacks key x) (forget (lacks x s)) (scheme (lambda (s) (literal? (listed s))) s)
    => (for-elements tail-lacks key s))
  (forall take-lacks-end (key x)
    (forget (take-lacks key x))
    => (catalogue-tail key x))

  (forall look-up-listed (key t)
    (entry key t) (forget (look-up key t)))
  (forall look-up-lacked (key t)
    (tail-lacks key t) (forget (look-up key t))
    => fail)
  (forall look-up-new (key t x n)
    (forget (look-up key t) (catalogue-tail key x))
    => (seto n) (entry key t) (tail-lacks key t) (catalogue-tail key n) (=== x `#(set ,t ,n))))

(define-rules
  (forall catalogue-outdated (key x s)
    (forget (catalogue-tail key x) (catalogue s key)) (ground (const #t) x)
    => (drop-catalogue key x set-nil))
  (forall drop-entry (key x lacked t)
    (drop-catalogue key x lacked) (forget (entry key t)))
  (forall drop-tail-lacks (key x lacked t)
    (forget (drop-catalogue key x lacked) (tail-lacks key t))
    => (drop-catalogue key x `#(set ,t ,lacked)))
  (forall drop-catalogue-end (key x lacked)
    (forget (drop-catalogue key x lacked))
    => (lacks x lacked)))
