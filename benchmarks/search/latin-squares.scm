;; A puzzle made of disequalities: every Latin square of a given order whose first row and first
;; column are in order.  All the constraints are posted before any cell is chosen.
(include "../../scheme/chrkanren/lists.scm")

(defrel (transposeo rows columns)
  (conde
    [(== columns '()) (everyo nullo rows)]
    [(fresh (column other-columns shorter-rows)
       (== columns (cons column other-columns))
       (mapo caro rows column)
       (mapo cdro rows shorter-rows)
       (transposeo shorter-rows other-columns))]))

(define (benchmark order)
  (define symbols (cdr (iota (+ order 1))))
  (defrel (rowo first row)
    (same-lengtho symbols row)
    (caro row first))
  (defrel (fill-rowo row)
    (everyo (lambda (cell) (membero cell symbols)) row))
  (run* (rows)
    (fresh (columns)
      (mapo rowo symbols rows)
      (caro rows symbols)
      (transposeo rows columns)
      (everyo distincto rows)
      (everyo distincto columns)
      (everyo fill-rowo rows))))
