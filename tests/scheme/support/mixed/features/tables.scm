;;; Tabled relations: recursive ones, those that keep a best answer, and tables of any goal.
(define-module (support mixed features tables)
  #:use-module (chrkanren)
  #:use-module (chrkanren tables)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:use-module (support mixed code)
  #:use-module (support mixed generate)
  #:use-module (support mixed oracle)
  #:use-module (support mixed registry)
  #:use-module (support mixed scope)
  #:use-module (support mixed values)
  #:use-module (support random))

(use-in-programs! '(chrkanren tables))

(define (add-best-form! name preference choose)
  "Add (NAME (v result) goal): RESULT is what CHOOSE makes of the integers V that satisfy GOAL."
  (add-form! name #:binds? #t #:traits '(tables)
    #:generate (lambda ()
                 (let ((v (new-variable 'v)))
                   `(,name (,v ,(any-variable)) (all conj ,(any-goal v) (pick ,v)))))
    #:holds? (match-lambda*
               ((env (v result) goal)
                (match (filter (lambda (value)
                                 (and (integer? value) (holds? goal (acons v value env))))
                               (universe-values))
                  (() #f)
                  (good (eqv? (term->value result env) (apply choose good))))))
    #:code (match-lambda*
             (((v result) goal)
              (let ((arguments (arguments-of result goal)))
                `((tabled (best ,@arguments) ,preference best
                    (fresh (,v) (numbero ,v) ,(goal->code goal v) (== best ,v)))
                  ,result ,@arguments))))))

(add-best-form! 'least #:min min)
(add-best-form! 'greatest #:max max)

;; This entry does not show the better answer, so it cannot be read back.
(define-reading (unbeaten . _) (throw 'mixed-run-skipped))

;; (path (recursion u v from to) goal): steps from U to V that satisfy GOAL lead FROM TO.
(define (any-path)
  (let ((u (new-variable 'u)) (v (new-variable 'v)))
    `(path (left ,u ,v ,(any-variable) ,(any-variable))
           (all conj ,(parameterize ((scope '())) (any-goal u v)) (pick ,u) (pick ,v)))))

(define (reachable start step?)
  (let walk ((todo (filter (cut same? start <>) (universe-values))) (seen '()))
    (match todo
      (() seen)
      ((here . rest)
       (let ((new (filter (cut step? here <>) (lset-difference eq? (universe-values) seen))))
         (walk (append new rest) (append new seen)))))))

(define path-code
  (match-lambda*
    (((recursion u v from to) goal)
     (define (step a b) `(step ,a ,b ,@(names-of goal)))
     (define (path a b) `(path ,a ,b ,@(names-of goal)))
     `(let ()
        (define-relation ,(step u v) ,(goal->code goal u v))
        (define-tabled ,(path 'a 'b)
          (conde ((fresh (c)
                    ,((if (eq? recursion 'right) step path) 'a 'c)
                    ,((if (eq? recursion 'left) step path) 'c 'b)))
                 (,(step 'a 'b))))
        ,(path from to)))))

(add-form! 'path #:binds? #t #:traits '(tables)
  #:generate any-path
  #:holds? (match-lambda*
             ((env (_ u v from to) goal)
              (any (cut same? (term->value to env) <>)
                   (reachable (term->value from env)
                              (lambda (a b) (holds? goal (acons u a (acons v b env))))))))
  #:vary (lambda (detail) (cons (pick '(left right double)) (cdr detail)))
  #:code path-code)

(add-wrapper! 'tabled (lambda (code variables arguments) `((tabled ,arguments ,code) ,@arguments))
  #:traits '(tables))

(add-driver! 'tabled (lambda (relation) (run* (i j k) ((tabled (i j k) (relation i j k)) i j k)))
  #:traits '(tables))

(add-wrapper! 'subsuming
  (lambda (code variables arguments) `((tabled ,arguments #:subsume? #t ,code) ,@arguments))
  #:traits '(tables))
