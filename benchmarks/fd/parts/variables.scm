;; Call K with a list of N new variables.
(define (with-variables n k)
  (let more ((n n) (xs '()))
    (if (zero? n) (k xs) (fresh (x) (more (- n 1) (cons x xs))))))
(define (each goal . lists) (apply conj (apply map goal lists)))
