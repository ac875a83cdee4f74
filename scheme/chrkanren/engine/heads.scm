;;; Evaluates the heads of a rule, with placeholders for its variables, and refuses one that does
;;; more than build a term around them.
;;;
;;;   head = slot | (quote datum) | (external index) | (cons* head ... head) | (vector head ...)
;;;        | (call text head head ...) | (closure text (external index))
;;;
;;; A closure is given a procedure from a slot to its value.
(define-module (chrkanren engine heads)
  #:use-module (chrkanren engine)
  #:use-module (srfi srfi-1)
  #:export (evaluate-head))

(define (evaluate-layer head variable external evaluate-part)
  (if (number? head)
      (variable head)
      (case (car head)
        ((quote) (cadr head))
        ((external) (external (cadr head)))
        ((cons*) (apply cons* (map-in-order evaluate-part (cdr head))))
        ((vector) (list->vector (map-in-order evaluate-part (cdr head))))
        ((call) (let ((parts (map-in-order evaluate-part (cddr head))))
                  (apply (car parts) (cdr parts))))
        ((closure) ((evaluate-part (third head)) variable)))))

(define (operator-of head external)
  "Return the procedure that HEAD calls, if it is a call of a name; otherwise #f."
  (and (pair? head)
       (eq? (car head) 'call)
       (let ((operator (third head)))
         (and (pair? operator) (eq? (car operator) 'external) (external (cadr operator))))))

;; From a procedure to the numbers of arguments with which it has been found only to build.
(define constructors (make-weak-key-hash-table))

(define (note-constructor! head external)
  (let ((operator (operator-of head external)))
    (when operator
      (let ((operands (cdddr head)))
        (when (and (every number? operands) (equal? operands (without-repeats operands)))
          (hashq-set! constructors operator
                      (cons (length operands) (hashq-ref constructors operator '()))))))))

(define (only-builds? head external)
  "Whether the outermost layer of HEAD is known to do nothing with its parts but hold them."
  (or (not (and (pair? head) (memq (car head) '(call closure))))
      (let ((operator (operator-of head external)))
        (and operator
             (or (operator? operator)
                 (memq operator (list cons cons* list vector))
                 (memv (length (cdddr head)) (hashq-ref constructors operator '())))))))

(define (evaluate-head head placeholders names external)
  "Return the value of HEAD.  The vectors PLACEHOLDERS and NAMES are indexed by slot, and EXTERNAL
reads the externals of the rule."
  (define (placeholder slot) (vector-ref placeholders slot))
  (let evaluate ((part head))
    (cond ((only-builds? part external) (evaluate-layer part placeholder external evaluate))
          ((eq? part head) (evaluate-computation part #t placeholder names external))
          (else (let ((value (evaluate-computation part #f placeholder names external)))
                  (note-constructor! part external)
                  value)))))

;;; The program's own code may build a term too.  If that is all it does, its value holds each
;;; variable that it read, and it would put any other value in the same place.

(define (evaluate-computation head whole? placeholder names external)
  (define variable placeholder)
  (define slots-read '())
  (define (read-variable slot)
    (set! slots-read (cons slot slots-read))
    (variable slot))
  ;; The parts that read no variable are evaluated only once.
  (define constants (make-hash-table))
  (define (evaluate part)
    (let* ((before slots-read)
           (value (evaluate-layer part read-variable external evaluate)))
      (when (eq? before slots-read) (hashq-set! constants part value))
      value))
  (define (evaluate-again part)
    (cond ((hashq-get-handle constants part) => cdr)
          (else (evaluate-layer part read-variable external evaluate-again))))
  (define (as-term value) (if whole? (goal-call value) value))
  (define (term-given value-of)
    (set! variable (lambda (slot) (value-of (placeholder slot))))
    (as-term (evaluate-again head)))
  (let* ((value (evaluate head))
         (slots (without-repeats (reverse slots-read)))
         ;; The engine has a better message for a head that is no constraint.
         (culprit (and (pair? slots)
                       (or (not whole?) (goal-call value))
                       (misused-variable (as-term value) (map placeholder slots) term-given
                                         (probes-for (cadr head))))))
    (set! variable placeholder)
    (when culprit
      (error (simple-format #f "~s computes with the variable ~a, or drops it.  ~a"
                            (cadr head)
                            (vector-ref names (find (lambda (slot) (eq? (placeholder slot) culprit))
                                                    slots))
                            "A head can only put variables in pairs, vectors and registered \
records; use a guard to test one")))
    value))

(define (without-repeats items)
  (let ((seen (make-hash-table)))
    (filter (lambda (item) (and (not (hashv-ref seen item)) (hashv-set! seen item #t))) items)))

(define (probes-for text)
  "Return a value of each usual kind, and the atoms in TEXT, which it may compare with."
  (let walk ((text text) (probes '(#f #t 0 1 2 () (a) (a b) a "a" #\a #(a))))
    (cond ((pair? text) (walk (cdr text) (walk (car text) probes)))
          ((member text probes) probes)
          (else (append probes (list text))))))

(define (misused-variable pattern variables term-given probes)
  "Return one of VARIABLES that PATTERN does not merely hold, or #f.  (TERM-GIVEN value-of) makes
the pattern again, with (VALUE-OF variable) for each variable."
  (define (member-of items)
    (let ((table (make-hash-table)))
      (for-each (lambda (item) (hashq-set! table item #t)) items)
      (lambda (item) (hashq-ref table item))))
  (define (agrees? value-of)
    ;; A constructor may refuse arguments of the wrong type.
    (catch #t (lambda () (instance? (term-given value-of) pattern value-of)) (const #t)))
  (define (told-apart? group)
    (let ((probed? (member-of group)))
      (any (lambda (probe) (not (agrees? (lambda (each) (if (probed? each) probe each))))) probes)))
  ;; Probing many variables each alone would take quadratic time.
  (define groups
    (if (<= 2 (length variables) 16) `(,@(map list variables) ,variables) (list variables)))
  (or (find (negate (member-of (term-variables pattern))) variables)
      ;; Code that gives a new result each time, such as a new name, cannot be judged.
      (and (agrees? identity) (and=> (find told-apart? groups) car))))

(define (instance? term pattern value-of)
  "Whether TERM is PATTERN with (VALUE-OF variable) for each variable."
  (define compared (make-hash-table))
  (define (constructor term)
    (cond ((pair? term) 'pair)
          ((vector? term) (vector-length term))
          (else (and (struct? term) (struct-vtable term)))))
  (let same? ((term term) (pattern pattern))
    (cond ((var? pattern) (equal? term (value-of pattern)))
          ((or (eq? term pattern) (eq? (hashq-ref compared pattern pattern) term)) #t)
          ((term-parts pattern)
           => (lambda (parts)
                (hashq-set! compared pattern term)
                (and (eqv? (constructor term) (constructor pattern))
                     (every same? (term-parts term) parts))))
          (else (equal? term pattern)))))
