;;; Persistent maps from natural numbers.  The empty one is #f.
;;;
;;; A node is a vector of eight children, eight values and an owner.  A writer changes its own nodes
;;; in place, and copies the others.
(define-module (chrkanren rationals trie)
  #:export (trie-ref trie-set))

(define (trie-ref node key)
  "Return the value for KEY, or #f."
  (cond ((not node) #f)
        ((< key 8) (vector-ref node (+ key 8)))
        (else (trie-ref (vector-ref node (logand key 7)) (ash key -3)))))

(define (trie-set node key value owner)
  "Return a map like NODE in which KEY has VALUE.  It may reuse the nodes that OWNER has made."
  (let ((own (cond ((not node) (make-vector 17 #f))
                   ((eq? (vector-ref node 16) owner) node)
                   (else (vector-copy node)))))
    (vector-set! own 16 owner)
    (if (< key 8)
        (vector-set! own (+ key 8) value)
        (let ((i (logand key 7)))
          (vector-set! own i (trie-set (vector-ref own i) (ash key -3) value owner))))
    own))
