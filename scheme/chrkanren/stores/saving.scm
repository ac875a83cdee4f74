;;; From a store to the statements of its file.
(define-module (chrkanren stores saving)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine rulebook)
  #:use-module (chrkanren stores lines)
  #:use-module (chrkanren stores names)
  #:use-module (chrkanren stores values)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (write-store))

(define (ranks-of rules)
  "Return a table from each of RULES to the number of earlier ones with its key and its heads."
  (let ((ranks (make-hash-table)) (by-key (make-hash-table)))
    (for-each (lambda (rule)
                (let ((entry (hash-create-handle!
                              by-key (cons (rule-key rule) (head-constraints rule)) 0)))
                  (hashq-set! ranks rule (cdr entry))
                  (set-cdr! entry (+ (cdr entry) 1))))
              rules)
    ranks))

(define (lines-of calls knowledge history)
  (define lines '())
  (define (emit! line) (set! lines (cons line lines)))
  (define name-of (make-namer))
  (define encode (make-encoder emit! name-of))
  (define (statement kind values) (string-join (cons kind (map-in-order encode values))))
  (define (about subject thunk)
    (catch 'unwritable thunk
      (lambda (key reason) (refuse "~a cannot be saved: ~a" subject reason))))
  (define (about-call operator thunk) (about (operator-name operator) thunk))

  (define posted (make-hash-table))
  (define (post! call)
    (let ((entry (hash-create-handle! posted (statement "post" call) #f)))
      (unless (cdr entry) (set-cdr! entry #t) (emit! (car entry)))))
  (define (post-goal! goal)
    (match (goal-call goal)
      (((? (lambda (operator) (eq? operator conj))) . goals) (for-each post-goal! goals))
      ((and call ((? may-be-posted?) . _)) (post! call))
      (_ (unless (eq? goal succeed)
           (throw 'unwritable (simple-format #f "its saved form has the goal ~s" goal))))))
  (define (post-form! key arguments)
    (and=> (saved-form key) (lambda (form) (post-goal! (apply form arguments)) #t)))

  (define (save-fact! fact)
    (match fact
      (((? operator? operator) . arguments)
       (about-call operator (lambda () (or (post-form! operator arguments) (post! fact)))))
      ((attribute variable value)
       (about "an attribute"
              (lambda ()
                (or (post-form! attribute (list variable value))
                    (emit! (statement "attribute" fact))))))
      ((attribute triggers priority done operator . arguments)
       (about-call operator
                   (lambda ()
                     (or (if (eq? operator attribute-filter)
                             (match arguments
                               ((_ terms procedure datum)
                                (post-form! procedure (list datum terms))))
                             (post-form! operator arguments))
                         (emit! (statement "demon" (cons* attribute triggers (- priority 1) done
                                                          operator arguments)))))))))

  ;; For each of CALLS, the word for its place among the `stored' lines, or #f.
  (define stored-count 0)
  (define (save-call! call)
    (about-call (car call)
                (lambda ()
                  (and (not (post-form! (car call) (cdr call)))
                       (begin (emit! (statement "stored" call))
                              (set! stored-count (+ stored-count 1))
                              (integer->word (- stored-count 1)))))))
  (define ranks (ranks-of (defined-rules)))
  (define (save-firing! places firing)
    (let ((rule (car firing))
          (members (map (lambda (place) (vector-ref places place)) (cdr firing))))
      (when (and (hashq-ref ranks rule) (every identity members))
        (about (rule-title rule)
               (lambda ()
                 (emit! (string-join (cons* "fired" (encode (rule-key rule))
                                            (integer->word (hashq-ref ranks rule)) members))))))))

  ;; A solver's other goals are simplest to post once its variables have their values.
  (define-values (attributes others)
    (partition (match-lambda (((? attribute?) _ _) #t) (_ #f)) knowledge))
  (for-each save-fact! (append attributes others))
  (let ((places (list->vector (map-in-order save-call! calls))))
    (for-each (lambda (firing) (save-firing! places firing)) history))
  (reverse! lines))

(define (write-store store file)
  (unless (store? store)
    (scm-error 'wrong-type-arg "save-store" "expected a store, but got ~s"
               (list store) (list store)))
  (load-saved-forms!)
  (call-with-file-named "save-store" file
    (lambda () (write-lines file (apply lines-of (store-contents store))))))
