;;; Printed answers say all that the store did: read back as goals, they have the same solutions.
(define-module (support mixed features reread)
  #:use-module (chrkanren)
  #:use-module ((chrkanren nominal) #:select (fresh-nom nom?))
  #:use-module (chrkanren rules)
  #:use-module (ice-9 match)
  #:use-module (ice-9 receive)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed code)
  #:use-module (support mixed registry)
  #:export (answerso))

(use-in-programs! '(support mixed features reread))

(define-reading (=/= . pairs) (=/= (map first pairs) (map second pairs)))
(define-reading (num x) (numbero x))
(define-reading (sym x) (symbolo x))

(define (entry->goal entry)
  (apply (match (find-part 'reading (car entry))
           (#f (module-ref program-module (car entry)))
           (reading (part-ref reading #:goal)))
         (cdr entry)))

(define (unknown? term)
  (or (nom? term) (and (symbol? term) (string-prefix? "_." (symbol->string term)))))

(define (unknowns term)
  (if (unknown? term) (list term) (append-map unknowns (or (term-parts term) '()))))

(define (fill term table)
  "Return TERM with its unknowns replaced as the alist TABLE says."
  (let recur ((term term))
    (cond ((unknown? term) (assoc-ref table term))
          ((pair? term) (cons (recur (car term)) (recur (cdr term))))
          ((vector? term) (list->vector (map recur (vector->list term))))
          ((term-parts term)
           => (lambda (parts) (apply make-struct/no-tail (struct-vtable term) (map recur parts))))
          (else term))))

(define (answero answer m n variables)
  (match-let (((((shown-m shown-n . _)) . _) answer))
    (let next ((todo (unknowns answer)) (table `((,shown-m . ,m) (,shown-n . ,n))))
      (match todo
        (() (match (fill answer table)
              ((((_ _ . values)) . entries)
               (apply conj (== variables values) (map entry->goal entries)))))
        (((? (cut assoc <> table)) . rest) (next rest table))
        (((? nom? shown) . rest) (fresh-nom (name) (next rest (acons shown name table))))
        ((shown . rest) (fresh (variable) (next rest (acons shown variable table))))))))

(define (answerso answers m n . variables)
  "What ANSWERS, each of one list of two names and some variables, say of M, N and VARIABLES."
  (apply disj (map (cut answero <> m n variables) answers)))

(add-driver! 'reread (lambda (relation) (run* (i j k) (relation i j k)))
  #:weight 0
  #:body (lambda (goal)
           (receive (picks goals) (partition (lambda (goal) (eq? (car goal) 'pick)) (cddr goal))
             (apply in-scope
                    `(answerso (run* (q)
                                 ,(apply in-scope '(== q (list m n x y z)) (map goal->code goals)))
                               m n x y z)
                    (map goal->code picks)))))
