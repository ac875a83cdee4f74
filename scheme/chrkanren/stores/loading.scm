;;; From the statements of a file to a store.  They are told to the empty store, under rules that
;;; leave the stored constraints alone.
(define-module (chrkanren stores loading)
  #:use-module ((chrkanren) #:select (fresh))
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine queries)
  #:use-module (chrkanren engine rulebook)
  #:use-module (chrkanren engine telling)
  #:use-module (chrkanren stores lines)
  #:use-module (chrkanren stores names)
  #:use-module (chrkanren stores values)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (read-store))

(define statement-kinds '("stored" "post" "attribute" "demon" "fired"))

(define (statements-of lines new-variable)
  "Return a list of (kind part ...), with the values in place of their numbers."
  (define known (make-vector (length lines)))
  (define count 0)
  (define (value-of word)
    (let ((number (word->integer word)))
      (unless (< -1 number count)
        (refuse "it is damaged: a line uses a value before it is defined"))
      (vector-ref known number)))
  (define (read-line line statements)
    (match (string-split line #\space)
      (("fired" key . numbers)
       (cons `(fired ,(value-of key) ,@(map word->integer numbers)) statements))
      (((? (lambda (kind) (member kind statement-kinds)) kind) . words)
       (acons (string->symbol kind) (map value-of words) statements))
      ((kind . words)
       (vector-set! known count (decode kind words value-of new-variable))
       (set! count (+ count 1))
       statements)))
  (catch 'out-of-range
    (lambda () (reverse! (fold read-line '() lines)))
    (lambda _ (refuse "it is damaged: a number is out of range"))))

(define (of-kind kind statements)
  (filter-map (lambda (statement) (and (eq? (car statement) kind) (cdr statement))) statements))

(define (constraint? object) (and (operator? object) (operator-constraint? object)))

(define (goal-of call allowed?)
  (match call
    (((? operator? operator) . arguments)
     (unless (allowed? operator)
       (refuse "it needs ~a to be a constraint, or to have a saved name" (operator-name operator)))
     (unless (= (length arguments) (operator-arity operator))
       (refuse "it needs ~a to have ~a arguments" (operator-name operator) (length arguments)))
     (apply operator arguments))
    (_ (refuse "it is damaged, or one of its constraints is now defined as something else"))))

(define (up-to limit) (lambda (object) (and (exact-integer? object) (<= 0 object limit))))
(define trigger?
  (let ((events? (up-to #xffffffff)))
    (match-lambda ((or (_ . (? events?)) (_ (? events?) _)) #t) (_ #f))))

(define attribute-goal
  (match-lambda
    (((? attribute? attribute) (? var? variable) value)
     (restore-attribute attribute variable value))
    (_ (refuse "it is damaged: an attribute is wrong"))))

(define demon-goal
  (match-lambda
    (((? attribute? attribute) ((? trigger? triggers) ...) (? (up-to 3) priority) (? var? done)
      . call)
     (restore-demon attribute triggers priority done (goal-of call identity)))
    (_ (refuse "it is damaged: a demon is wrong"))))

(define (history-of firings calls rules)
  "Return (compiled-rule place ...) for each of FIRINGS whose rule is among RULES."
  (define constraints (list->vector (map car calls)))
  (define by-key (make-hash-table))
  (define (rules-with key)
    (let ((entry (hashq-create-handle! by-key key #f)))
      (unless (cdr entry)
        (set-cdr! entry (filter (lambda (rule) (and key (equal? (rule-key rule) key))) rules)))
      (cdr entry)))
  (filter-map
   (match-lambda
     ((key (? (negate negative?) rank) (? (up-to (- (vector-length constraints) 1)) places) ..1)
      (let* ((heads (map (lambda (place) (vector-ref constraints place)) places))
             (alike (filter (lambda (rule) (equal? (head-constraints rule) heads))
                            (rules-with key))))
        (and (< rank (length alike)) (cons (rule-compiled (list-ref alike rank)) places))))
     (_ (refuse "it is damaged: a firing is wrong")))
   firings))

(define (goal-for statements rules)
  (let* ((calls (of-kind 'stored statements))
         (stored (map (lambda (call) (goal-of call constraint?)) calls)))
    (conj (apply conj (map (lambda (call) (goal-of call may-be-posted?))
                           (of-kind 'post statements)))
          (apply conj (map attribute-goal (of-kind 'attribute statements)))
          (apply conj (map demon-goal (of-kind 'demon statements)))
          (apply conj stored)
          (restore-history (length calls) (history-of (of-kind 'fired statements) calls rules)))))

(define (quiet-rulebook calls rules)
  "Return a rulebook of RULES, but for those that would fire again on CALLS or on disequalities."
  (define stored (make-hash-table))
  (define (would-fire? rule)
    (or (rule-waits? rule)
        (any (lambda (head) (hashq-ref stored head)) (head-constraints rule))
        (and (every (lambda (head) (eq? head =/=)) (head-constraints rule))
             (not (assq 'forget (last (rule-ingredients rule)))))))
  (for-each (match-lambda ((constraint . _) (hashq-set! stored constraint #t)) (_ #f)) calls)
  (make-rulebook (reverse (map rule-compiled (remove would-fire? rules)))))

(define (with-variables count proceed)
  "Return the goal (PROCEED next), where each call of NEXT gives one of COUNT new variables."
  (define made '())
  (define (next) (let ((variable (car made))) (set! made (cdr made)) variable))
  (let make ((left count))
    (if (zero? left)
        (proceed next)
        (fresh (variable) (begin (set! made (cons variable made)) (make (- left 1)))))))

(define (store-from lines)
  ;; The first reading finds every fault, and which rules to leave out.
  (let* ((rules (defined-rules))
         (variables 0)
         (draft (statements-of lines (lambda ()
                                       (set! variables (+ variables 1))
                                       (make-placeholder 0))))
         (checked (goal-for draft rules))
         (goal (if (zero? variables)
                   checked
                   (with-variables variables
                                   (lambda (next) (goal-for (statements-of lines next) rules)))))
         (store (with-fluids ((current-observer #f))
                  (call-with-rulebook (quiet-rulebook (of-kind 'stored draft) rules)
                    (lambda ()
                      (catch 'misc-error
                        (lambda ()
                          (catch 'wrong-type-arg (lambda () (tell empty-store goal)) refused))
                        refused))))))
    (unless store (refuse "its constraints contradict one another"))
    ;; This puts it under the rules in force, and leaves it with no change to list.
    (with-fluids ((current-observer #f)) (tell store))))

(define (refused key . arguments)
  (refuse "one of its goals is refused: ~a"
          (string-trim-right
           (call-with-output-string (lambda (port) (print-exception port #f key arguments))))))

(define (read-store file)
  (load-saved-forms!)
  (call-with-file-named "load-store" file (lambda () (store-from (read-lines file)))))
