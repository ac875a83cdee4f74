;;; The goals that the code of every program may call, beside the library's.
(define-module (support mixed runtime)
  #:use-module (chrkanren)
  #:use-module ((chrkanren nominal) #:select (nom?))
  #:use-module (chrkanren rules)
  #:use-module (srfi srfi-1)
  #:export (picko once-known visit-scheme! call-with-fuse))

;; If a number, that many more calls from the engine into Scheme pass before one raises.
(define fuse (make-parameter #f))

(define (visit-scheme!)
  (when (fuse)
    (fuse (- (fuse) 1))
    (when (negative? (fuse)) (throw 'fuse-blown))))

(define (call-with-fuse length thunk)
  "Call THUNK, and throw `fuse-blown' from inside its query after LENGTH calls into Scheme."
  (parameterize ((fuse length)) (thunk)))

(define (picko x items index)
  "X is the element of ITEMS at INDEX."
  (visit-scheme!)
  (apply disj (map (lambda (item i) (conj (== x item) (== index i))) items (iota (length items)))))

(define (known? term)
  (visit-scheme!)
  (cond ((var? term) #f)
        ((nom? term) #t)
        (else (every known? (or (term-parts term) '())))))

(define-constraint (once-known relation arguments))

(define-rules
  (forall (relation arguments) (forget (once-known relation arguments)) (scheme known? arguments)
    => (apply relation arguments)))
