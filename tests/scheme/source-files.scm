;;; Files as editors save them and as people reload them, and the scope of rules.
(use-modules (chrkanren) (chrkanren rules) (support harness)
             (ice-9 textual-ports) (srfi srfi-64) (system base compile))

(define directory (mkdtemp (string-append (or (getenv "TMPDIR") "/tmp") "/chrkanren-XXXXXX")))
(define file (in-vicinity directory "solver.scm"))

(define (save! ending lines)
  (call-with-output-file file
    (lambda (port) (put-string port (string-join lines ending 'suffix)))
    #:encoding "UTF-8"))

(define (interpret) (primitive-load file))
(define (compile-and-load)
  (let ((object (compile-file file #:output-file (string-append file ".go") #:env (current-module)
                              #:optimization-level 1)))
    (dynamic-wind list (lambda () (load-compiled object)) (lambda () (delete-file object)))))

(define (in-new-module thunk)
  (call-with-rule-scope
   (lambda ()
     (save-module-excursion
      (lambda ()
        (set-current-module (make-fresh-user-module))
        (evaluate '(use-modules (chrkanren)))
        (thunk))))))

(define (evaluate form) (eval form (current-module)))

(define (stores-after-loading load . versions)
  (in-new-module
   (lambda ()
     (evaluate '(begin (define-constraint (go)) (define-constraint (note x))))
     (map-in-order (lambda (lines) (save! "\n" lines) (load) (cdar (evaluate '(run* () (go)))))
                   versions))))

(define (value-of-file ending . lines)
  (save! ending lines)
  (in-new-module interpret))

(define-constraint (flag))

(test-topic "source-files"
  (for-each
   (lambda (load)
     (define original '("(define-rules (forall () (go) => (note 1)))"
                        "(define-rules (forall () (go) => (note 2)))"))
     (test-equal "reloading a file replaces its rules"
       '(((go) (note 1) (note 2)) ((go) (note 1) (note 2)) ((go) (note 3)))
       (stores-after-loading load original original '("" "(define-rules (forall () (go) => (note 3)))")))
     (test-equal "but one form that runs twice adds twice"
       '(((go) (note 1) (note 2)))
       (stores-after-loading
        load '("(for-each (lambda (n) (define-rules (forall () (go) => (note n)))) '(1 2))")))
     (test-equal "unless its rule has a name"
       '(((go) (note 2)))
       (stores-after-loading
        load '("(for-each (lambda (n) (define-rules (forall each () (go) => (note n)))) '(1 2))")))
     (test-equal "one name in two modules is two variables"
       '(((go) (note library) (note user)))
       (stores-after-loading
        load '("(use-modules (support namesakes))"
               "(define limit 'user)"
               "(define-rules (forall () (go) => (apply conj (with-own-limit note limit))))")))
     (test-equal "a file may define a built-in goal anew, with another arity"
       '(((go) (note 1) (note 2)))
       (stores-after-loading
        load '("(define sleep succeed)"
               "(define (stringo a b) (conj (note a) (note b)))"
               "(define-rules (forall () (go) => (conde (sleep (stringo 1 2)))))")))
     (test-equal "a relation that calls its namesake in another module does not call itself"
       '(((go) (note #t)))
       (stores-after-loading
        load '("(use-modules (support namesakes))"
               "(define-relation (report items) (own-report note items))"
               "(define-rules (forall () (go)"
               "  => (fresh (t) (numbero t) (== t 1) (report `(,t)))))")))
     (test-equal "many rules in one form, with constants of every kind"
       '(((go) (note (#\( #\' #(#\) "a") 'b . #\.))))
       (stores-after-loading
        load `("(define-constraint (step n x))"
               "(define-rules (forall () (go) => (step 0 #\\())"
               ,@(map (lambda (n)
                        (object->string `(forall (x) (forget (step ,n x)) => (step ,(+ n 1) x))))
                      (iota 40))
               "(forall (x) (forget (step 40 x)) => (note `(,x #\\' #(#\\) \"a\") 'b . #\\.))))")))
     (test-raises "a call knows its line and column" ("solver.scm:2:2")
       (stores-after-loading load '("(define-rules (forall () (go) =>" "  (note)))"))))
   (list interpret compile-and-load))

  (test-equal "the relations of a compiled module see a redefinition too"
    '(((new)))
    (let ((module (make-fresh-user-module)))
      (compile '(begin (use-modules (chrkanren))
                       (define-relation (inner x) (== x 'old))
                       (define-relation (outer x) (inner x)))
               #:env module)
      (eval '(define-relation (inner x) (== x 'new)) module)
      (eval '(run* (q) (outer q)) module)))

  (test-equal "a named rule replaces its namesake on the same constraints"
    '((() (a) (b) (note 2) (note 3)))
    (in-new-module
     (lambda ()
       (for-each evaluate '((define-constraint (a)) (define-constraint (b)) (define-constraint (note x))
                            (define-rules (forall tell () (a) => (note 1)))
                            (define-rules (forall tell () (b) => (note 2)))
                            (define-rules (forall tell () (a) => (note 3)))))
       (evaluate '(run* () (a) (b))))))

  (test-equal "scoped rules on == end with their scope"
    '(((())) ())
    (let ((inside (call-with-rule-scope
                   (lambda ()
                     (define-rules (forall () (forget (== 'colour 'color))))
                     (run* () (== 'colour 'color))))))
      (list inside (run* () (== 'colour 'color)))))
  (test-equal "even if it ends by an exception"
    '((() (flag)))
    (begin
      (error-message (lambda ()
                       (call-with-rule-scope
                        (lambda () (define-rules (forall () (flag) => fail)) (error "left")))))
      (run* () (flag))))
  (test-equal "a library that is first loaded in a scope keeps its rules"
    '(((#f)))
    (begin
      (call-with-rule-scope (lambda () (resolve-interface '(chrkanren booleans))))
      (run* (q) ((module-ref (resolve-interface '(chrkanren booleans)) 'noto) #t q))))

  (test-equal "CRLF line ends and names beyond ASCII"
    '((((λ _.0)) (⊢o _.0)))
    (value-of-file "\r\n"
                   "(define-constraint (⊢o τ))"
                   "(define-relation (λo e) ; a comment"
                   "  (fresh (α) (== e `(λ ,α)) (⊢o α)))"
                   "(run* (q) (λo q))"))
  (test-equal "an R7RS library, with renamed imports"
    '(((2)))
    (call-with-rule-scope
     (lambda ()
       (value-of-file "\n"
                      "(define-library (doubling)"
                      "  (import (scheme base) (rename (chrkanren) (== is) (fresh exists)))"
                      "  (export twice)"
                      "  (begin"
                      "    (define-constraint (twice n m))"
                      "    (define-rules (forall (n m) (forget (twice n m)) (ground number? n)"
                      "                    => (exists (k) (is k (* 2 n)) (is m k))))))")
       (in-new-module
        (lambda ()
          (evaluate '(import (only (scheme base) list) (prefix (chrkanren) mk:) (doubling)))
          (evaluate '(mk:run* (q) (mk:fresh (n) (twice n q) (mk:== (list n) '(1))))))))))
  (delete-file file)
  (rmdir directory))
