;;; Loads the C++ engine, which defines most of this module.  Neither it nor the modules below it
;;; are part of the public interface.
(define-module (chrkanren engine)
  #:export (optimizing documented))

(eval-when (expand load eval)
  (catch 'misc-error
    (lambda () (load-extension "libguile-chrkanren" "init_chrkanren"))
    (lambda (key who message arguments . rest)
      (error (string-append
              "chrkanren cannot load its engine, libguile-chrkanren.  Build it with CMake and\n"
              "run Guile through build/pre-inst-env, or add the directory where it is installed\n"
              "to GUILE_EXTENSIONS_PATH.  The cause: "
              (apply simple-format #f message arguments))))))

;; Which of (techniques) a query uses: #t for all, #f for none, or a list of those to leave out.
;; Tests compare the settings, debuggers want none, and benchmarks set CHRKANREN_WITHOUT.
(define optimizing
  (make-fluid (let ((names (getenv "CHRKANREN_WITHOUT")))
                (if names (map string->symbol (string-tokenize names)) #t))))

(define (documented object documentation)
  (when documentation
    (if (procedure? object)
        (set-procedure-property! object 'documentation documentation)
        (set-object-property! object 'documentation documentation)))
  object)

(for-each
 (lambda (entry) (apply documented entry))
 `((,succeed "The goal that always holds, once.")
   (,fail "The goal that never holds.")
   (,conj "(conj goal ...)\nReturn the goal that holds when every GOAL does.")
   (,disj "(disj goal ...)\nReturn the goal that has the answers of every GOAL, interleaved.")
   (,disj-in-order "(disj-in-order goal ...)
Like disj, but start each GOAL only when those before it have no more answers.")
   (,== "(== a b)\nA and B are equal: structurally, except where a rule on == applies.")
   (,=== "(=== a b)\nA and B are equal structurally, whatever rules there are on ==.")
   (,=/= "(=/= a b)\nA and B are never ==.")
   (,absento "(absento part whole)\nPART is not == to WHOLE or to anything inside it.")
   (,symbolo "(symbolo term)\nTERM is a symbol.")
   (,numbero "(numbero term)\nTERM is a number.")
   (,stringo "(stringo term)\nTERM is a string.")
   (,reifying "(reifying values)
Posted with the list of a query's values just before an answer is made.")
   (,linked-variables "(linked-variables term variables)
VARIABLES is the list of the unbound variables in TERM, and of those that a chain of
constraints now connects with them.")
   (,constrained-variables "(constrained-variables term variables)
VARIABLES is the list of the unbound variables in TERM that some constraint is now on.")
   (,var? "(var? object)\nReturn true if OBJECT is a logic variable.")
   (,term-variables "(term-variables term)
Return the distinct variables of the resolved TERM, from left to right.")
   (,term-parts "(term-parts term)
Return the list of the children of a pair, vector or registered record; otherwise #f.")
   (,register-term-type! "(register-term-type! record-type)
Make the instances of RECORD-TYPE compound terms, which unify field by field.")))
