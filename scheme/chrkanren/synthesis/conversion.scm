;;; Scheme code that converts between the notation of the examples and a translation's values.
;;;
;;; A type has a reader, which checks a datum and takes either shorthand or constructors, and a
;;; writer, unless its values are already written as they should be.
(define-module (chrkanren synthesis conversion)
  #:use-module (chrkanren synthesis task)
  #:use-module (chrkanren synthesis translation)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (exported-function converters))

(define (parts-of task type)
  "The types of the fields of TYPE, or of its arguments and result."
  (match type
    (('-> arguments result) (cons result arguments))
    (_ (append-map third (constructors-of task type)))))

(define (types-within task types)
  "TYPES and all their parts."
  (let grow ((pending types) (found '()))
    (match pending
      (() (reverse found))
      ((type . rest) (if (member type found)
                         (grow rest found)
                         (grow (append (parts-of task type) rest) (cons type found)))))))

(define (needs-writer? task type)
  (any (lambda (part) (or (pair? part) (eq? 'chain (and=> (representation task part) car))))
       (types-within task (list type))))

(define (converter namer verb type)
  (define (words type)
    (match type
      (('-> arguments result) (append-map words (append arguments (list 'to result))))
      (_ (list (symbol->string type)))))
  (namer (list verb type) (string->symbol (string-join (cons verb (words type)) "-"))))

(define (reading task namer type code)
  (list (converter namer "read" type) code))

(define (writing task namer type code)
  (if (needs-writer? task type) (list (converter namer "write" type) code) code))

;;; Functions

(define (wrapped task namer type function argument-conversion result-conversion)
  ;; Wrappers nest, so each has names of its own.
  (define (parameter number)
    (namer (list type number) (string->symbol (simple-format #f "x~a" number))))
  (match type
    (('-> arguments result)
     (let* ((names (map parameter (iota (length arguments) 1)))
            (call (cons function (map (cut argument-conversion task namer <> <>) arguments names))))
       `(lambda ,names ,(result-conversion task namer result call))))))

(define (exported-function task namer type function)
  "The code of a procedure on the notation that calls FUNCTION, the code of a value of TYPE."
  (wrapped task namer type function reading passing))

(define (passing task namer type code)
  "Like `writing', but for Scheme code to use: a function is a procedure even if it has a name."
  (if (pair? type) (exported-function task namer type code) (writing task namer type code)))

(define (helpers-of task type)
  (filter-map (match-lambda ((name other _) (and (equal? other type) name))) (task-helpers task)))

;;; Readers and writers

(define (converted-fields task namer conversion types)
  (map (lambda (type position) (conversion task namer type (field-reference 'datum position)))
       types (iota (length types))))

(define (shorthand-clauses task namer type)
  (match (type-shape (task-constructors task) type)
    (#f '())
    (('boolean) '(((boolean? datum) datum)))
    (('natural . _) '(((and (exact-integer? datum) (>= datum 0)) datum)))
    (('chain end link (? (cut eq? <> type)))
     `(((equal? datum #()) '(,end))
       ((vector? datum)
        ,(reading task namer type `(list ',link (vector-ref datum 0) (vector-copy datum 1))))))
    (('chain _ _ element)
     `(((vector? datum) (map ,(converter namer "read" element) (vector->list datum)))))))

(define (reader-clauses task namer type)
  (if (pair? type)
      (cons `((procedure? datum) ,(wrapped task namer type 'datum passing reading))
            (map (lambda (name) `((eq? datum ',name) ,(namer name))) (helpers-of task type)))
      (append (shorthand-clauses task namer type)
              (map (match-lambda
                     ((tag _ fields)
                      `((made-by? datum ',tag ,(length fields))
                        ,(construction task tag (converted-fields task namer reading fields)))))
                   (constructors-of task type)))))

(define (reader task namer type)
  `(define (,(converter namer "read" type) datum)
     (cond ,@(reader-clauses task namer type)
           (else (error ,(simple-format #f "not of type ~s:" (type->datum type)) datum)))))

(define (writer task namer type)
  `(define (,(converter namer "write" type) datum)
     ,(match (if (pair? type) type (representation task type))
        (('-> . _)
         `(cond ,@(map (lambda (name) `((eq? datum ,(namer name)) ',name)) (helpers-of task type))
                (else ,(exported-function task namer type 'datum))))
        (('chain _ _ element)
         `(list->vector ,(if (needs-writer? task element)
                             `(map ,(converter namer "write" element) datum)
                             'datum)))
        (#f `(case (car datum)
               ,@(map (match-lambda
                        ((tag _ fields)
                         `((,tag)
                           ,(construction task tag (converted-fields task namer writing fields)))))
                      (constructors-of task type)))))))

(define (converters task namer)
  "The definitions that the code of `exported-function' may use for TASK's function."
  (let ((types (types-within task (parts-of task (task-type task)))))
    `(,@(map (cut reader task namer <>) types)
      ,@(map (cut writer task namer <>) (filter (cut needs-writer? task <>) types))
      (define (made-by? datum tag fields)
        (and (list? datum) (= (length datum) (+ fields 1)) (eq? (car datum) tag))))))
