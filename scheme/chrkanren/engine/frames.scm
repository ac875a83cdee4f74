;;; The frames of a query's backtrace, which src/answer/backtrace.hpp describes, and what the source
;;; files add to them: a goal form does not know which procedure it is part of.
(define-module (chrkanren engine frames)
  #:use-module (chrkanren engine source)
  #:use-module (chrkanren engine source-files)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (datum->frame frame-role frame-name frame-location frame-goal frame-goal-location
            frame-bindings frame-active frame-operator frame-callee frame-procedure
            location->string shortened))

(define-record-type <frame>
  (make-frame role name location goal goal-location bindings relation active)
  frame?
  (role frame-role)
  (name frame-name)
  (location frame-location)
  (goal frame-goal)                     ;#f if it is not known
  (goal-location frame-goal-location)
  (bindings frame-bindings)
  (relation frame-relation)
  (active frame-active))

(define (datum->frame datum)
  ;; A guard's arguments are named by their text, which says all there is about a constant.
  (define (informative? binding)
    (match (car binding)
      (('quote _) #f)
      (name (or (symbol? name) (pair? name)))))
  (match datum
    ((role name location) (make-frame role name location #f #f '() #f #f))
    ((role name location goal goal-location bindings relation active)
     (make-frame role name location goal goal-location (filter informative? bindings)
                 relation active))))

(define (location->string location)
  (match location
    ((file line . column) (simple-format #f "~a:~a:~a" file line column))
    ((file . _) file)))

(define (shortened object)
  (define (text-of object)
    (match object
      (('quote datum) (string-append "'" (object->string datum)))
      ((items ...) (string-append "(" (string-join (map text-of items)) ")"))
      (_ (object->string object))))
  (let ((text (text-of object)))
    (if (> (string-length text) 160) (string-append (string-take text 156) " ...") text)))

(define (find-definition file wanted?)
  "Return (header . location) of the innermost definition of a procedure in FILE around the first
form for which (WANTED? form header) holds, or #f."
  (define (header-of form)
    (match form
      (((or 'define 'define* 'define-public 'define-inlinable) ((? symbol?) . _) . _) (cadr form))
      (('define (? symbol? name) ((or 'lambda 'lambda*) parameters . _)) (cons name parameters))
      (_ #f)))
  (define (search form around)
    (and (pair? form)
         (let* ((header (header-of form))
                (around (if header (cons* header file (line-and-column form)) around)))
           (if (wanted? form header)
               around
               (any (lambda (part) (search part around)) (drop-right form 0))))))
  (any (lambda (form) (search form #f))
       (or (and=> (find-source-file file) forms-in-file) '())))

(define (frame-procedure frame)
  "Return (header . location) of the procedure whose text holds FRAME's goal form or query, or #f."
  (match (frame-location frame)
    ((file . place)
     (find-definition file (lambda (form header) (equal? (line-and-column form) place))))))

(define (frame-operator frame)
  (match (frame-goal frame)
    (((? symbol? name) . _) name)
    (_ #f)))

(define (frame-callee frame)
  "Return (header . location) of the relation or procedure that FRAME's goal calls, or #f."
  (or (frame-relation frame)
      (let ((name (frame-operator frame)))
        (and name
             (not (assq name (frame-bindings frame)))
             (find-definition (car (frame-location frame))
                              (lambda (form header) (and header (eq? (car header) name))))))))
