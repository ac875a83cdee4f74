;;; What must stay alive does, and what is dropped goes.
(use-modules (chrkanren) (chrkanren rules) (chrkanren search) (support harness)
             (ice-9 weak-vector) (srfi srfi-1) (srfi srfi-41) (srfi srfi-64))

(define (half-read-stream)
  "Return a stream, and a weak vector of something that only the stream holds."
  (let* ((data (make-string 1000 #\a))
         (answers (run-stream (q) (conde ((== q 1)) ((== q data)) ((== q 2))))))
    (stream-car answers)
    (values answers (weak-vector data))))

(define (fraction-of-dropped-streams-alive pairs)
  (define-values (kept dropped)
    (unzip2 (list-tabulate pairs
                           (lambda (_)
                             (define-values (kept kept-data) (half-read-stream))
                             (define-values (dropped dropped-data) (half-read-stream))
                             (list kept dropped-data)))))
  (gc)
  (gc)
  (let ((alive (count (lambda (data) (weak-vector-ref data 0)) dropped)))
    (/ alive (count stream-pair? kept))))

(define-constraint (request x))
(define-constraint (offer x y))

(define (stream-from-ended-scope padding)
  (define (pad! from)
    (for-each (lambda (i) (define-rules (forall () (forget (request (- from i))))) #t)
              (iota padding)))
  (call-with-rule-scope
   (lambda ()
     (pad! -1)
     (define-rules (forall (x y) (forget (request x) (offer x y)) => (== y 'served)))
     (pad! -100)
     (define-rules (forall (x y) (forget (offer x y)) => (== y 'declined)))
     (run-stream (y) (request 1) (offer 1 y)))))

(define-relation (wrapo x wrapped) (== wrapped (list 'item x)))

(define (churn!) (do ((i 0 (+ i 1))) ((= i 40)) (run* (q) (fresh (a) (wrapo i a) (wrapo a q)))))

(define-syntax-rule (test-outlives-its-query name (term keep!) goal)
  (test-equal name '(item (item 7))
    (let* ((kept #f) (keep! (lambda (value) (set! kept value) succeed)))
      (churn!)
      (catch 'escape
        (lambda () (run* () (fresh (a term) (wrapo 7 a) (wrapo a term) (project (term) goal))))
        (lambda (key value) (keep! value)))
      (churn!)
      kept)))

(test-topic "collector"
  (test-outlives-its-query "a term that Scheme has seen" (term keep!) (keep! term))
  (test-outlives-its-query "also by way of an exception" (term keep!) (throw 'escape term))
  (test-equal "a variable that Scheme has seen stays a variable, and leads to nothing"
    '(((((item (item 7))))) #t (((_.0))))
    (let* ((kept #f)
           (keeping (lambda (x) (set! kept x) (fresh (a) (wrapo 7 a) (wrapo a x))))
           (answers (begin (churn!) (run* (q) (keeping q)))))
      (churn!)
      (list answers (var? kept) (run* (q) (== q kept)))))
  (test-equal "a stream that was made inside a query, and not started"
    '(((item 7)))
    (let* ((kept #f) (keep! (lambda () (set! kept (run-stream (x) (wrapo 7 x))) succeed)))
      (churn!)
      (run* () (keep!))
      (churn!)
      (stream-car kept)))
  (test-equal "an answer outlives its query"
    '((((item (item 7)))))
    (let ((answers (begin (churn!) (run* (q) (fresh (a) (wrapo 7 a) (wrapo a q))))))
      (churn!)
      answers))
  (test-assert "a kept stream does not hold its dropped neighbours"
    (< (fraction-of-dropped-streams-alive (scaled 2000 200)) 1/10))
  (test-equal "a stream keeps the rules of a scope that has ended"
    '((((served))))
    (let ((streams (list-tabulate (scaled 500 20)
                                  (lambda (i) (stream-from-ended-scope (+ 1 (modulo i 20)))))))
      (gc)
      (gc)
      (for-each (lambda (i) (make-vector (modulo i 60) i)) (iota (scaled 400000 1000)))
      (delete-duplicates (map stream->list streams)))))
