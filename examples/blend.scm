;;; The cheapest 100 kg of feed that has enough protein and fat, and not too much fibre.
(use-modules (chrkanren minikanren) (chrkanren lists) (chrkanren rationals) (ice-9 format)
             (srfi srfi-1))

;; A name, the price of a kilogram, and the shares of protein, fat and fibre.
(define ingredients
  '((barley #e0.22 #e0.115 #e0.021 #e0.050)
    (maize  #e0.25 #e0.085 #e0.040 #e0.022)
    (oats   #e0.19 #e0.110 #e0.048 #e0.110)
    (soya   #e0.48 #e0.460 #e0.015 #e0.060)
    (fish   #e1.10 #e0.650 #e0.090 #e0.005)
    (bran   #e0.15 #e0.155 #e0.038 #e0.105)))

(define (blend weights cost)
  (define (total column)
    `(+ ,@(map (lambda (ingredient weight) `(* ,(column ingredient) ,weight)) ingredients weights)))
  (holdsq `(and ,@(map (lambda (weight) `(<= 0 ,weight 40)) weights)
                (= (+ ,@weights) 100)
                (>= ,(total third) 20) (>= ,(total fourth) 7/2) (<= ,(total fifth) 6)
                (= ,cost ,(total second)))))

(define-syntax-rule (with-weights weights goal)
  (fresh () (make-listo (length ingredients) weights) (project (weights) goal)))

(let ((best (car (run 1 (cost weights)
                   (with-weights weights (minimizeq cost (blend weights cost)))))))
  (for-each (lambda (ingredient weight) (format #t "~7a~6,2f kg~%" (first ingredient) weight))
            ingredients (second best))
  (format #t "cost ~,2f, or exactly ~a~%" (first best) (first best)))

(format #t "with 30 to spend, the soya is from ~{~,2f to ~,2f~} kg~%"
        (car (run 1 (low high)
               (fresh (weights cost)
                 (with-weights weights
                   (conj (blend weights cost) (holdsq `(<= ,cost 30))
                         (boundsq (fourth weights) low high)))))))
