;;; A task: the data types and helpers of the guest language, and the function to be found.
;;;
;;; A type is the name of a data type or, inside this library, (-> (argument ...) result), which
;;; unifies without knowing the arity.
(define-module (chrkanren synthesis task)
  #:use-module ((chrkanren rules) #:select (term-variables))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:use-module (srfi srfi-26)
  #:export (complain check-finite constructor? name? type->datum
            parse-task task? task-name task-type task-constructors task-helpers
            constructors-of type-shape expand-shorthand helper-type helper-code inhabited?))

(define-record-type <task>
  (task name type constructors helpers)
  task?
  (name task-name)
  (type task-type)
  (constructors task-constructors)      ;((tag type (field-type ...)) ...)
  (helpers task-helpers))               ;((name type lambda-expression) ...)

(set-record-type-printer! <task>
  (lambda (task port)
    (format port "#<task ~a ~a>" (task-name task) (type->datum (task-type task)))))

(define (complain message . items)
  "Raise the error that MESSAGE, a format string, gives about ITEMS."
  (scm-error 'misc-error "synthesis" message items #f))

(define (check-finite . data)
  "Raise an error if any of DATA is circular."
  (term-variables data))

(define (constructor? x)
  "Whether X is a capitalised symbol."
  (and (symbol? x)
       (let ((text (symbol->string x)))
         (and (not (string-null? text)) (char-upper-case? (string-ref text 0))))))

(define (name? x)
  "Whether X can name a variable or a function."
  (and (symbol? x) (not (constructor? x)) (not (memq x '(lambda match)))))

(define (constructors-of task type)
  "The entries of TASK's constructors that make a TYPE."
  (filter (match-lambda ((_ made _) (eq? made type))) (task-constructors task)))

(define (helper-type task name)
  "The type of the helper NAME, or #f if TASK has none."
  (and=> (assq name (task-helpers task)) cadr))

(define (helper-code task name)
  "The code of the helper NAME, or #f if TASK has none."
  (and=> (assq name (task-helpers task)) caddr))

(define (type->datum type)
  "TYPE as the user writes it."
  (match type
    (('-> (arguments ...) result) `(-> ,@(map type->datum arguments) ,(type->datum result)))
    (_ type)))

;;; Shorthand

;; A numeral becomes a value of that many nodes.
(define largest-numeral 100000)

(define (type-shape constructors type)
  "The shorthand that TYPE has, by the entries CONSTRUCTORS: (boolean), (natural end link),
(chain end link element-type), or #f."
  (define (self? field) (eq? field type))
  (match (sort (filter (lambda (entry) (self? (second entry))) constructors)
               (lambda (a b) (< (length (third a)) (length (third b)))))
    ((or (('True _ ()) ('False _ ())) (('False _ ()) ('True _ ()))) '(boolean))
    (((end _ ()) (link _ ((? self?)))) `(natural ,end ,link))
    (((end _ ()) (link _ (element (? self?)))) `(chain ,end ,link ,element))
    (_ #f)))

(define (expand-shorthand constructors datum type)
  "The outermost layers of the TYPE that a boolean, numeral or vector DATUM stands for, or #f."
  (define (numeral? datum) (and (exact-integer? datum) (>= datum 0)))
  (define (linked end link fields)
    (fold (lambda (fields rest) `(,link ,@fields ,rest)) (list end) (reverse fields)))
  (when (and (numeral? datum) (> datum largest-numeral))
    (complain "the numeral ~s is above ~s" datum largest-numeral))
  (match (cons datum (type-shape constructors type))
    (((? boolean?) 'boolean) (if datum '(True) '(False)))
    (((? numeral?) 'natural end link) (linked end link (make-list datum '())))
    ((#(items ...) 'chain end link _) (linked end link (map list items)))
    (_ #f)))

(define (expand-code constructors code)
  "CODE without shorthand, where the types allow it.  A numeral is a `nat' and a vector a `list'."
  (define (implied-type datum)
    (cond ((vector? datum) 'list)
          ((boolean? datum) (and=> (assq 'True constructors) second))
          (else 'nat)))
  (let expand ((code code))
    (cond ((list? code) (map expand code))
          ((expand-shorthand constructors code (implied-type code)) => expand)
          (else code))))

;;; Parsing

(define (check-distinct what names)
  (pair-for-each (match-lambda
                   ((name . rest) (when (memq name rest)
                                    (complain "~a ~s is defined twice" what name))))
                 names))

(define (parse-type datum type-names owner)
  (let parse ((datum datum))
    (match datum
      (('-> parts ..1) `(-> ,(map parse (drop-right parts 1)) ,(parse (last parts))))
      ((? (cut memq <> type-names)) datum)
      ((? symbol?) (complain "unknown type ~s in ~s" datum owner))
      (_ (complain "malformed type ~s in ~s" datum owner)))))

(define (declared-type definition)
  "The type that DEFINITION declares, or #f if it is a helper."
  (match definition
    (('data (? symbol? type) ((? constructor?) _ ...) ...) type)
    (('define (? name?) _ _) #f)
    (_ (complain "malformed definition ~s; expected ~a or ~a" definition
                 "(data type (Constructor type ...) ...)" "(define name type expression)"))))

(define (parse-constructors definition type-names)
  (match definition
    (('data type (tags . fields) ...)
     (map (lambda (tag fields) (list tag type (map (cut parse-type <> type-names tag) fields)))
          tags fields))
    (_ '())))

(define (as-lambda code type)
  "CODE as a `lambda', so that all helpers run alike: a constant is called with no arguments."
  (match (list code type)
    ((_ (? symbol?)) `(lambda () ,code))
    ((('lambda . _) _) code)
    ((_ ('-> types _))
     (let ((names (map (lambda (_) (make-symbol "x")) types)))
       `(lambda ,names (,code ,@names))))))

(define (parse-helper definition type-names constructors)
  (match definition
    (('define name type code)
     (let ((type (parse-type type type-names name)))
       (list name type (as-lambda (expand-code constructors code) type))))
    (_ #f)))

(define (parse-task definitions name type)
  "The task of finding a function NAME of TYPE.  The helpers' code is not checked."
  (check-finite definitions type)
  (unless (list? definitions)
    (complain "the definitions are not a list: ~s" definitions))
  (unless (name? name)
    (complain "~s cannot be the name of a function" name))
  (let* ((type-names (filter-map declared-type definitions))
         (constructors (append-map (cut parse-constructors <> type-names) definitions))
         (helpers (filter-map (cut parse-helper <> type-names constructors) definitions)))
    (check-distinct "type" type-names)
    (check-distinct "constructor" (map car constructors))
    (check-distinct "function" (cons name (map car helpers)))
    (match (parse-type type type-names name)
      ((and parsed ('-> _ (? symbol?))) (task name parsed constructors helpers))
      (_ (complain "the type of ~s must be (-> type ... data-type), not ~s" name type)))))

;;; Types with no values

(define (types-with-values task function-exists?)
  "The data types of TASK that have a value.  (FUNCTION-EXISTS? type types-so-far) decides for a
field that is a function."
  (let grow ((known '()))
    (define (has-value? type) (if (pair? type) (function-exists? type known) (memq type known)))
    (match (find (match-lambda
                   ((_ type fields) (and (not (memq type known)) (every has-value? fields))))
                 (task-constructors task))
      (#f known)
      ((_ type _) (grow (cons type known))))))

(define (inhabited? task)
  "Return #f if no program can exist for TASK: its result type has no value, though it can be given
arguments, and no helper promises a value that there is not."
  (define possible (types-with-values task (const #t)))
  (define (empty? type) (and (symbol? type) (not (memq type possible))))
  (define (has-value? type known)
    (match type
      (('-> arguments result) (or (any empty? arguments) (has-value? result known)))
      (_ (memq type known))))
  (define certain (types-with-values task has-value?))
  (match (task-type task)
    (('-> parameters result)
     (not (and (empty? result)
               (every (cut has-value? <> certain)
                      (append parameters (map second (task-helpers task)))))))))
