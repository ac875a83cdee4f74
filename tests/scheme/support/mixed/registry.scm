;;; How a feature joins the mixed test.  Each file in features/ is loaded, and registers its parts.
;;;
;;; A program is a goal over x, y and z, each of which ranges over a universe of five ground terms.
;;; A goal is data: a primitive (name term ...), or a form (name detail goal ...).  A term is a
;;; Scheme expression, which may mention the variables in scope and the names m and n.
;;;
;;;   part       what it is                                             example
;;;   theme      ground terms, and random primitives on them            features/booleans.scm
;;;   meaning    when a primitive holds of ground values                features/booleans.scm
;;;   form       a goal made of goals, with its meaning and its code    features/negation.scm
;;;   wrapper    code around a goal that must not change its solutions  features/copies.scm
;;;   driver     a way to get all the answers of a program              features/streams.scm
;;;   reading    the goal that an entry of a printed answer stands for  features/booleans.scm
;;;
;;; A theme, form, wrapper or driver can be left out by its name, or by one of its #:traits.
(define-module (support mixed registry)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (program-module use-in-programs! left-out leaving-out
            add-theme! add-form! add-wrapper! add-driver! define-meaning define-reading
            part-name part-ref find-part allowed-parts feature-names))

;;; The module in which programs are evaluated

(define program-module (make-fresh-user-module))

(define (use-in-programs! . imports)
  "Let programs use IMPORTS, which are in the syntax of `use-modules'."
  (eval `(use-modules ,@imports) program-module))

;;; Parts

(define-record-type <part>
  (make-part kind name weight traits properties)
  part?
  (kind part-kind)
  (name part-name)
  (weight part-weight)                  ; How often it is chosen.  With 0, only when it is named.
  (traits part-traits)
  (properties part-properties))

(define parts '())

(define (add-part! kind name weight traits . properties)
  (when (find-part kind name) (error "The mixed test already has this part:" kind name))
  (set! parts (append parts (list (make-part kind name weight traits properties)))))

(define (find-part kind name)
  "Return the part of that KIND and NAME, or #f."
  (find (lambda (part) (and (eq? (part-name part) name) (eq? (part-kind part) kind))) parts))

(define (part-ref part property)
  "Return what PART was given for the keyword PROPERTY."
  (match (memq property (part-properties part)) ((_ value . _) value)))

(define (labels part)
  (cons (part-name part) (part-traits part)))

(define left-out (make-parameter '()))

(define-syntax-rule (leaving-out names body ...)
  "Evaluate BODY with no choice of a part that has one of NAMES for its name or a trait."
  (parameterize ((left-out (append names (left-out)))) body ...))

(define (allowed-parts kind)
  "Return the parts of KIND that are not left out, each as many times as its weight."
  (append-map (lambda (part)
                (if (and (eq? (part-kind part) kind)
                         (null? (lset-intersection eq? (labels part) (left-out))))
                    (make-list (part-weight part) part)
                    '()))
              parts))

(define (feature-names)
  "Return all that can be left out."
  (delete-duplicates (append-map labels (filter (compose positive? part-weight) parts))))

;;; The kinds of part

(define* (add-theme! name #:key terms primitive (compound (lambda (a b) `(cons ,a ,b)))
                     (terms-with '()) (traits '()))
  "TERMS are candidates for the universe, and TERMS-WITH has more for each other theme that is in
the same program.  (PRIMITIVE) gives a random goal, and (COMPOUND a b) a term made of two."
  (add-part! 'theme name 1 traits
             #:terms terms #:terms-with terms-with #:primitive primitive #:compound compound))

(define* (add-form! name #:key holds? code generate (weight 1) (vary identity) (traits '())
                    outermost? unordered? binds? (excludes '()) (excludes-inside '()))
  "(HOLDS? env detail goal ...) is the form's meaning, and (CODE detail goal ...) its Scheme code.
(GENERATE) gives a random one; if OUTERMOST?, only as a conjunct of the whole program.
(VARY detail) gives a detail with the same meaning.  The goals of an UNORDERED? form may be shuffled
or dropped, and those of one that BINDS? cannot stand alone.  EXCLUDES names what to leave out of a
program that has the form, and EXCLUDES-INSIDE what to leave out of its goals."
  (add-part! 'form name (if generate weight 0) traits
             #:holds? holds? #:code code #:generate generate #:vary vary #:outermost? outermost?
             #:unordered? unordered? #:binds? binds?
             #:excludes excludes #:excludes-inside excludes-inside))

(define* (add-wrapper! name wrap #:key (traits '()))
  "(WRAP code variables arguments) gives the code around CODE.  VARIABLES are the logic variables
that CODE mentions, and ARGUMENTS are those and its names."
  (add-part! 'wrapper name 1 traits #:wrap wrap))

(define* (add-driver! name answers #:key (weight 1) (traits '()) body compiled?)
  "(ANSWERS relation) gives what (run* (i j k) (relation i j k)) would, in any order.
(BODY goal), if given, makes the relation's body in place of `goal->body'."
  (add-part! 'driver name weight traits #:answers answers #:body body #:compiled? compiled?))

(define-syntax-rule (define-meaning (name value ...) body ...)
  "Say when the primitive NAME holds of ground values, which are as in values.scm."
  (add-part! 'meaning 'name 0 '() #:holds? (lambda (value ...) body ...)))

(define-syntax-rule (define-reading (name . arguments) body ...)
  "Give the goal for an entry of an answer, where it is not the procedure NAME's."
  (add-part! 'reading 'name 0 '() #:goal (lambda arguments body ...)))
