;;; Constraints meet through an index exactly when their keys are `equal?'.
(use-modules (chrkanren) (chrkanren rules) (chrkanren search)
             ((srfi srfi-41) #:select (stream->list))
             (ice-9 weak-vector) (oop goops) (rnrs bytevectors) (system foreign)
             (srfi srfi-1) (srfi srfi-4) (srfi srfi-4 gnu) (srfi srfi-9) (srfi srfi-64)
             (support harness))

(define-record-type <box> (box value) box? (value unbox set-box!))
(define-class <money> () (cents #:init-keyword #:cents) (note #:init-keyword #:note))
(define-class <coin> (<money>))
(define-class <ticket> ())
(define-method (equal? (a <money>) (b <money>)) (= (slot-ref a 'cents) (slot-ref b 'cents)))

(define (every-other array)
  (make-shared-array array (lambda (i) (list (* 2 i))) (quotient (array-length array) 2)))

(define (narrow-text-in-wide-string)
  (let ((text (string #\x3bb #\b)))
    (string-set! text 0 #\a)
    text))

(define (atoms)
  (list "ab" (string #\a #\b) (narrow-text-in-wide-string) (substring/shared (string #\x #\a #\b) 1)
        (every-other "axbx") "ba" "" (string #\x3bb) (string #\xe9) (every-other (string #\xe9 #\x))
        #vu8(1 200) (u8-list->bytevector '(1 200)) (u8vector 1 200) (s8vector 1 -56) #vu8(1 3)
        (every-other #vu8(1 0 200 0)) #u16(1 200) (u16vector 1 200) (every-other #u16(1 0 200 0))
        #f64(1.0) (f64vector 1.0) (f64vector -0.0) (f64vector 0.0) (c64vector 1+2i) #c64(1+2i)
        #*10 (list->bitvector '(#t #f)) (every-other #*1100) #*01
        #2((1 2) (3 4)) (list->array 2 '((1 2) (3 4))) (transpose-array #2((1 3) (2 4)) 1 0) #0(1)
        (box #(1 2)) (box (vector 1 2)) (box (every-other #(1 0 2 0))) (box (list "a" 1.5)) (box 1)
        (box (iota 1000)) (box (iota 1000)) (box (map list (iota 1000)))
        1.5 (/ 3.0 2) 0.0 -0.0 +nan.0 (/ 0.0 0.0) (- (/ 0.0 0.0)) 1/3 (expt 3 50) (- (expt 3 50))
        (make-rectangular 1.0 2.0) (/ (expt 3 50) 2) (make-pointer 16) (make-pointer 32)
        (char-set #\a #\b) (char-set #\b #\a) (datum->syntax #f 'a) #:key car (make-hash-table)
        (weak-vector 1) (make <ticket>) (make <money> #:cents 5 #:note 'a)
        (make <money> #:cents 5 #:note 'b) (make <coin> #:cents 5 #:note 'a)
        (make <coin> #:cents 5 #:note 'b) (make <coin> #:cents 6)))

(define-constraint (left key i) #f)
(define-constraint (right key j) #f)
(define-constraint (met i j))
(define-rules (forall (key i j) (left key i) (right key j) => (met i j)))

(define (post-all constraint keys)
  (apply conj (map constraint keys (iota (length keys)))))

(define (check-meetings name wrap)
  (let* ((some (atoms))
         (lefts (map wrap some))
         (rights (map wrap (append (scaled some '()) (atoms)))))
    (test-same-items name
      (append-map (lambda (a i)
                    (filter-map (lambda (b j) (and (equal? a b) `(met ,i ,j)))
                                rights (iota (length rights))))
                  lefts (iota (length lefts)))
      (cdar (run* () (post-all left lefts) (post-all right rights))))))

(define-constraint (beds room n))
(define (beds-after change! make-room)
  "Define a rule for each of some rooms, and ask about one before and after CHANGE! on it."
  (call-with-rule-scope
   (lambda ()
     (let ((rooms (map make-room (iota 6))))
       (for-each (lambda (room i)
                   (define-rules (forall (n) (forget (beds room n)) => (== n i)))
                   #t)
                 rooms (iota 6))
       (let ((before (run* (n) (beds (cadr rooms) n))))
         (change! (cadr rooms))
         (append before (run* (n) (beds (cadr rooms) n))))))))

(test-topic "keys"
  (check-meetings "atoms of every kind" identity)
  (check-meetings "inside a list" list)
  (check-meetings "inside an opaque record" box)
  (test-equal "a circular record is a key"
    '((() (met 0 0)))
    (let ((ring (box #f)))
      (set-box! ring ring)
      (run* () (left ring 0) (right ring 0))))
  (test-equal "a head's record, changed between queries"
    '(((1)) ((1))) (beds-after (lambda (room) (set-box! room 'new)) box))
  (test-equal "a head's string, changed between queries"
    '(((1)) ((1))) (beds-after (lambda (room) (string-set! room 0 #\x)) number->string))
  (test-equal "a head's list, changed between queries"
    '(((1)) ((1))) (beds-after (lambda (room) (set-car! room 'new)) list))
  (test-equal "a list in the head of a rule on ==, changed between queries"
    '((((served))) (((served))) ())
    (let* ((room (list 'old 1))
           (ask (lambda (name) (run* (q) (== (list name 1) (list 'alias q))))))
      (call-with-rule-scope
       (lambda ()
         (define-rules (forall (x) (forget (== room `(alias ,x))) => (== x 'served)))
         (let ((before (ask 'old)))
           (set-car! room 'new)
           (list before (ask 'new) (ask 'old)))))))
  (test-equal "a stream keeps the rules of a scope that has ended"
    '(((served)))
    (let ((answers (call-with-rule-scope
                    (lambda ()
                      (define-rules
                        (forall (n) (forget (beds 'other n)))
                        (forall (i n) (forget (left 1 i) (beds 1 n)) => (== n 'served)))
                      (run-stream (n) (left 1 0) (beds 1 n))))))
      (gc)
      (gc)
      (list-tabulate (scaled 50000 10) (lambda (i) (make-vector (modulo i 60) i)))
      (stream->list answers))))
