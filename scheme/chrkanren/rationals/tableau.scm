;;; The simplex tableau of Dutertre and de Moura (2006), as a persistent value.
;;;
;;; A column stands for a variable or a slack, and may have bounds.  A basic column is defined by a
;;; row over the others.  Every column has a value r + d * delta, for an infinitesimal delta, as
;;; the pair (r . d).  A value is kept strictly inside even a bound that is not strict.
;;;
;;; Changes go to a draft, which shares all that it does not change with the tableau it came from.
(define-module (chrkanren rationals tableau)
  #:use-module (chrkanren rationals rows)
  #:use-module (chrkanren rationals trie)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (empty-tableau draft tableau-conflict? conflict! tableau-unused? commit!
            new-column! column-ref column-id column-key column-row column-bound column-constrained?
            column-nonzero? column-use-count users-of
            make-bound bound-limit bound-strict? bound-value
            value-of value-compare value-plus value-gap
            expand set-bound! set-nonzero! move! pivot! define-column! suspect! next-suspect!))

(define-record-type <tableau>
  (make-tableau owner columns twins size key-count changed suspects conflict?)
  tableau?
  (owner tableau-owner)                         ; marks the parts that this draft may change
  (columns tableau-columns set-columns!)
  (twins tableau-twins set-twins!)              ; the basic columns with keys, by row-hash
  (size tableau-size set-size!)
  (key-count tableau-key-count set-key-count!)
  (changed tableau-changed set-changed!)        ; the columns whose rows this draft has changed
  (suspects tableau-suspects set-suspects!)     ; the basic columns that may be out of bounds
  (conflict? tableau-conflict? set-conflict?!))

(set-record-type-printer! <tableau> (lambda (tableau port) (display "#<tableau>" port)))

(define-record-type <column>
  (make-column owner id key row lower upper nonzero? value users use-count hash changed? visit)
  column?
  (owner column-owner)
  (id column-id)
  (key column-key set-key!)                     ; what the client knows a variable by, or #f
  (row column-row set-row!)                     ; #f unless it is basic
  (lower column-lower set-lower!)
  (upper column-upper set-upper!)
  (nonzero? column-nonzero? set-nonzero?!)
  (value column-value set-value!)               ; #f for a basic column, until it is needed
  (users column-users set-users!)               ; the rows that have it, and some that once had
  (use-count column-use-count set-use-count!)   ; the length of that list
  (hash column-hash set-hash!)                  ; its place among the twins, or #f
  (changed? column-changed? set-changed?!)
  (visit column-visit set-visit!))              ; scratch space for users-of

(define-record-type <bound>
  (bound value strict?)
  bound?
  (value bound-value)
  (strict? bound-strict?))

;; A side is 1 for the upper bound or upwards, and -1 for the lower bound or downwards.
(define (make-bound side limit strict?) (bound (cons limit (- side)) strict?))
(define (bound-limit bound) (car (bound-value bound)))

(define-inlinable (column-bound column side)
  (if (eq? side 1) (column-upper column) (column-lower column)))

(define-inlinable (column-constrained? column)
  (or (column-lower column) (column-upper column) (column-nonzero? column)))

;;; Values

(define origin '(0 . 0))

(define (value-compare a b)
  "Return -1, 0 or 1."
  (cond ((not (eqv? (car a) (car b))) (if (< (car a) (car b)) -1 1))
        ((eqv? (cdr a) (cdr b)) 0)
        (else (if (< (cdr a) (cdr b)) -1 1))))

(define (value-plus a factor b)
  (cons (+ (car a) (* factor (car b))) (+ (cdr a) (* factor (cdr b)))))

(define (value-gap from to rate)
  "Return how long it takes to go FROM one value TO another at RATE."
  (cons (/ (- (car to) (car from)) rate) (/ (- (cdr to) (cdr from)) rate)))

;;; Drafts and columns

(define empty-tableau (make-tableau #f #f #f 0 0 '() '() #f))

(define (draft tableau)
  "Return a tableau like TABLEAU that may be changed.  TABLEAU itself must change no more."
  (make-tableau (list 'owner) (tableau-columns tableau) (tableau-twins tableau)
                (tableau-size tableau) (tableau-key-count tableau) '() '()
                (tableau-conflict? tableau)))

(define (conflict! tableau) (set-conflict?! tableau #t))

(define (tableau-unused? tableau) (zero? (tableau-key-count tableau)))

(define-inlinable (column-ref tableau id) (trie-ref (tableau-columns tableau) id))

(define (put! tableau id column)
  (set-columns! tableau (trie-set (tableau-columns tableau) id column (tableau-owner tableau)))
  column)

(define (own! tableau column)
  "Return a version of COLUMN, which must be the latest, that this draft may change."
  (if (eq? (column-owner column) (tableau-owner tableau))
      column
      (put! tableau (column-id column)
            (make-column (tableau-owner tableau) (column-id column) (column-key column)
                         (column-row column) (column-lower column) (column-upper column)
                         (column-nonzero? column) (column-value column) (column-users column)
                         (column-use-count column) (column-hash column) #f #f))))

(define (own-id! tableau id) (own! tableau (column-ref tableau id)))

(define (new-column! tableau make-key)
  "Add a free column, and return its number.  MAKE-KEY is #f, or gives the key for that number."
  (let ((id (tableau-size tableau)))
    (set-size! tableau (+ id 1))
    (when make-key (set-key-count! tableau (+ (tableau-key-count tableau) 1)))
    (put! tableau id (make-column (tableau-owner tableau) id (and make-key (make-key id))
                                  #f #f #f #f origin '() 0 #f #f #f))
    id))

(define (users-of tableau id)
  "Return the pairs (column . coefficient) for the basic columns whose rows have the column ID."
  (let ((used (own-id! tableau id)) (visit (list 'visit)))
    (let next ((ids (column-users used)) (found '()) (kept '()) (count 0))
      (if (null? ids)
          (begin (set-users! used kept) (set-use-count! used count) found)
          (let* ((user (column-ref tableau (car ids)))
                 (coefficient (and user (column-row user) (not (eq? (column-visit user) visit))
                                   (row-coefficient (column-row user) id))))
            (if coefficient
                (let ((user (own! tableau user)))
                  (set-visit! user visit)
                  (next (cdr ids) (acons user coefficient found) (cons (car ids) kept) (+ count 1)))
                (next (cdr ids) found kept count)))))))

(define (value-of tableau column)
  (or (column-value column)
      (let ((row (column-row column)))
        (let next ((entries (row-entries row)) (r (row-constant row)) (d 0))
          (if (null? entries)
              (let ((value (cons (/ r (row-denominator row)) (/ d (row-denominator row)))))
                (set-value! (own! tableau column) value)
                value)
              (let ((value (column-value (column-ref tableau (caar entries)))) (a (cdar entries)))
                (next (cdr entries) (+ r (* a (car value))) (+ d (* a (cdr value))))))))))

(define (expand tableau row)
  "Return ROW with each basic column replaced by its definition."
  ;; Newer columns tend to have larger denominators, which would make every later gcd costly.
  (let next ((entries (reverse (row-entries row))) (row row))
    (if (null? entries)
        row
        (let* ((id (caar entries)) (definition (column-row (column-ref tableau id))))
          (next (cdr entries)
                (if definition
                    (row-substitute row id (row-coefficient row id) definition)
                    row))))))

;;; Changes

(define (suspect! tableau column)
  (when (or (column-lower column) (column-upper column))
    (set-suspects! tableau (cons (column-id column) (tableau-suspects tableau)))))

(define (next-suspect! tableau)
  "Return a column that may be out of bounds, or #f if there is none or the draft has a conflict."
  (let ((ids (tableau-suspects tableau)))
    (and (pair? ids) (not (tableau-conflict? tableau))
         (begin (set-suspects! tableau (cdr ids)) (column-ref tableau (car ids))))))

(define (set-bound! tableau id side bound)
  ((if (eq? side 1) set-upper! set-lower!) (own-id! tableau id) bound))

(define (set-nonzero! tableau id)
  (set-nonzero?! (own-id! tableau id) #t))

(define (move! tableau id users factor step)
  "Add FACTOR * STEP to the value of the column ID, which is not basic and has USERS."
  (let ((column (own-id! tableau id)))
    (set-value! column (value-plus (column-value column) factor step)))
  (for-each (lambda (use)
              (let ((user (car use)))
                (when (column-value user)
                  (let ((rate (/ (* factor (cdr use)) (row-denominator (column-row user)))))
                    (set-value! user (value-plus (column-value user) rate step))))))
            users))

(define (note-uses! tableau id before after)
  "The entries of the row of the column ID were BEFORE, and now include AFTER."
  (cond ((null? after))
        ((or (null? before) (> (caar after) (caar before)))
         (let ((used (own-id! tableau (caar after))))
           (set-users! used (cons id (column-users used)))
           (set-use-count! used (+ (column-use-count used) 1)))
         (note-uses! tableau id before (cdr after)))
        (else (note-uses! tableau id (cdr before)
                          (if (eq? (caar after) (caar before)) (cdr after) after)))))

(define (settle-constant! tableau column number)
  (define (breaks? bound beyond?)
    (and bound (or (beyond? number (bound-limit bound))
                   (and (bound-strict? bound) (= number (bound-limit bound))))))
  (when (or (breaks? (column-lower column) <) (breaks? (column-upper column) >)
            (and (column-nonzero? column) (zero? number)))
    (conflict! tableau))
  (set-lower! column #f)
  (set-upper! column #f)
  (set-nonzero?! column #f))

(define (change-row! tableau column row)
  (set-row! column row)
  (unless (column-changed? column)
    (set-changed?! column #t)
    (set-changed! tableau (cons column (tableau-changed tableau))))
  (when (and row (row-constant? row) (column-constrained? column))
    (settle-constant! tableau column (row-value row))))

(define (make-basic! tableau id row users)
  (let ((column (own-id! tableau id)))
    (note-uses! tableau id '() (row-entries row))
    (change-row! tableau column row)
    (set-users! column '())
    (set-use-count! column 0)
    (for-each (lambda (use)
                (let* ((user (car use)) (old (column-row user)))
                  (note-uses! tableau (column-id user) (row-entries old) (row-entries row))
                  (change-row! tableau user (row-substitute old id (cdr use) row))))
              users)
    column))

(define (pivot! tableau leaving entering users)
  "Exchange the basic column LEAVING for the column ENTERING, which has USERS.  No value changes."
  (let* ((column (own-id! tableau leaving)) (row (column-row column)))
    (value-of tableau column)
    (change-row! tableau column #f)
    (make-basic! tableau entering (row-invert row leaving entering)
                 (remove (lambda (use) (eq? (car use) column)) users))))

(define (define-column! tableau id row)
  "Make the column ID basic, with ROW for its definition.  This may put columns out of bounds."
  (define (unsettle! column)
    (set-value! column #f)
    (suspect! tableau column))
  (let ((users (users-of tableau id)))
    (unsettle! (make-basic! tableau id row users))
    (for-each (lambda (use) (unsettle! (car use))) users)))

;;; What a draft has found out

(define (change-twins! tableau hash change)
  (let ((twins (tableau-twins tableau)))
    (set-twins! tableau (trie-set twins hash (change (or (trie-ref twins hash) '()))
                                  (tableau-owner tableau)))))

(define (twin-key tableau row hash)
  "Return the key of a column that is equal to ROW, or #f."
  (or (and (null? (cdr (row-entries row))) (eq? (row-constant row) 0)
           (eq? (row-denominator row) 1) (eq? (cdar (row-entries row)) 1)
           (column-key (column-ref tableau (caar (row-entries row)))))
      (any (lambda (id)
             (let ((other (column-ref tableau id)))
               (and (column-row other) (row=? row (column-row other)) (column-key other))))
           (or (trie-ref (tableau-twins tableau) hash) '()))))

(define (review! tableau column news)
  (define id (column-id column))
  (define row (column-row column))
  (define (release! equal)
    (let ((key (column-key column)))
      (set-key! column #f)
      (set-key-count! tableau (- (tableau-key-count tableau) 1))
      (review! tableau column (acons key equal news))))
  (when (column-hash column)
    (change-twins! tableau (column-hash column) (lambda (ids) (delq id ids)))
    (set-hash! column #f))
  (cond ((not row) news)
        ((not (column-key column))
         (unless (column-constrained? column) (put! tableau id #f))
         news)
        ((row-constant? row) (release! (row-value row)))
        (else (let* ((hash (row-hash row)) (twin (twin-key tableau row hash)))
                (cond (twin (release! twin))
                      (else (change-twins! tableau hash (lambda (ids) (cons id ids)))
                            (set-hash! column hash)
                            news))))))

(define (commit! tableau)
  "End a draft.  Return a pair for each key whose column must equal a number or another key's
column, with that number or key.  The tableau forgets the first key of each pair."
  (let ((changed (tableau-changed tableau)))
    (set-changed! tableau '())
    (fold (lambda (column news) (review! tableau column news)) '() changed)))
