;;; Sets and permutations of names.  They are lists, so that the engine sees the names in them.
;;; A permutation has a pair (name . image) for each name that it moves.
(define-module (chrkanren nominal permutations)
  #:use-module (chrkanren nominal tables)
  #:use-module (chrkanren nominal terms)
  #:use-module (ice-9 match)
  #:use-module (ice-9 vlist)
  #:use-module (srfi srfi-1)
  #:export (distinct-names one-of-names names-union names-without
            swap renamer inverse after same-permutation? cycles restricted as-swaps))

(define (short? items)
  (let next ((items items) (room 16))
    (or (null? items) (and (> room 0) (next (cdr items) (- room 1))))))

(define (distinct-names names)
  (let ((seen (make-table)))
    (let next ((names names) (kept '()))
      (cond ((null? names) (reverse! kept))
            ((table-ref seen (name-key (car names))) (next (cdr names) kept))
            (else (table-set! seen (name-key (car names)) #t)
                  (next (cdr names) (cons (car names) kept)))))))

(define (lookup pairs)
  "Return a procedure that gives what PAIRS associate with a name, or #f."
  (if (short? pairs)
      (lambda (name)
        (let next ((pairs pairs))
          (and (pair? pairs) (if (same-name? name (caar pairs)) (cdar pairs) (next (cdr pairs))))))
      (let ((table (make-hash-table)))
        (for-each (lambda (pair) (hashq-set! table (name-key (car pair)) (cdr pair))) pairs)
        (lambda (name) (hashq-ref table (name-key name))))))

;; A long list of names has an index, which the lists that extend it share.
(define indexes (make-weak-key-hash-table))

(define (index-with name index)
  (vhash-consq (name-key name) #t index))

(define (index-of names)
  (or (hashq-ref indexes names) (hashq-set! indexes names (fold index-with vlist-null names))))

(define (one-of-names names)
  "Return a predicate that is true of NAMES."
  (if (short? names)
      (lambda (name)
        (let next ((names names))
          (and (pair? names) (or (same-name? name (car names)) (next (cdr names))))))
      (let ((index (index-of names)))
        (lambda (name) (and (vhash-assq (name-key name) index) #t)))))

(define (names-union a b)
  "Return the names that are in either list of distinct names, at the cost of the shorter."
  (define (extend names others)
    (let* ((new (names-without others names)) (all (append new names)))
      (unless (short? names) (hashq-set! indexes all (fold index-with (index-of names) new)))
      all))
  (let race ((rest-a a) (rest-b b))
    (cond ((null? rest-a) (extend b a))
          ((null? rest-b) (extend a b))
          (else (race (cdr rest-a) (cdr rest-b))))))

(define (names-without names others)
  (remove (one-of-names others) names))

(define (swap a b)
  (list (cons a b) (cons b a)))

(define (renamer permutation)
  "Return PERMUTATION as a procedure on names."
  (let ((image (lookup permutation)))
    (lambda (name) (or (image name) name))))

(define (inverse permutation)
  (let next ((pairs permutation))
    (if (null? pairs) '() (acons (cdar pairs) (caar pairs) (next (cdr pairs))))))

(define (after second first . earlier)
  "Return the permutation that applies its arguments from right to left."
  (cond ((pair? earlier) (after second (apply after first earlier)))
        ((null? first) second)
        ((null? second) first)
        (else
         (let ((rename-first (renamer first)) (rename-second (renamer second)))
           (filter-map (lambda (name)
                         (let ((image (rename-second (rename-first name))))
                           (and (not (same-name? name image)) (cons name image))))
                       (distinct-names (map car (append first second))))))))

(define (same-permutation? a b)
  (null? (after (inverse a) b)))

(define (cycles permutation)
  "Return the cycles of PERMUTATION, each a list in which a name is followed by its image."
  (define image (renamer permutation))
  (define seen (make-table))
  (define (cycle-from name)
    (if (table-ref seen (name-key name))
        '()
        (begin (table-set! seen (name-key name) #t)
               (cons name (cycle-from (image name))))))
  (remove null? (map-in-order (compose cycle-from car) permutation)))

(define (restricted permutation absent)
  "Return the least permutation that agrees with PERMUTATION on all names but the list ABSENT."
  (let* ((needed (remove (compose (one-of-names absent) car) permutation))
         (origin (lookup (inverse needed))))
    (define (chain-start name)
      (if (origin name) (chain-start (origin name)) name))
    (append needed
            (map (lambda (end) (cons end (chain-start end)))
                 (names-without (map cdr needed) (map car needed))))))

(define (as-swaps permutation)
  "Return a list of swaps (a b) that, made from left to right, have the effect of PERMUTATION."
  (append-map (match-lambda ((first . others) (map (lambda (other) (list first other)) others)))
              (cycles permutation)))
