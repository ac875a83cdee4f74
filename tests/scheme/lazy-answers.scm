;;; Streams and stepped searches that are left, entered again or shared between threads.
;;; A reader gets every answer once, or an exception.
(use-modules (chrkanren) (chrkanren lists) (chrkanren search) (support harness)
             (ice-9 threads) (srfi srfi-1) (srfi srfi-34) (srfi srfi-41)
             (srfi srfi-64))

(define-relation (betweeno low high x)
  (project (low) (if (> low high) fail (conde ((== x low)) ((betweeno (+ low 1) high x))))))

(define-constraint (shown-by show) (show))
(define (failing-once)
  (let ((first? #t))
    (lambda () (when first? (set! first? #f) (throw 'once)) #f)))

(define (drain search)
  (let next ((answers '()))
    (cond ((search-done? search) (reverse answers))
          ((search-step! search) => (lambda (answer) (next (cons answer answers))))
          (else (next answers)))))

(define (retrying thunk)
  (catch #t thunk (lambda _ (yield) (retrying thunk))))

(define (read-in-slices stream . limits)
  (define count 0)
  (define (read-on)
    (unless (stream-null? stream)
      (set! count (+ count 1))
      (set! stream (stream-cdr stream))
      (read-on)))
  (let again ()
    (if (guard (stop ((search-limit-error? stop) #t)) (apply call-with-limits read-on limits) #f)
        (again)
        count)))

(define (under-interrupts thunk)
  "Call THUNK until it returns, while another thread keeps throwing it out."
  (define armed? #f)
  (define done? #f)
  (define reader (current-thread))
  (define (interrupt) (when armed? (set! armed? #f) (throw 'stop)))
  (define pest (begin-thread (while (not done?) (system-async-mark interrupt reader) (usleep 200))))
  (let again ()
    (or (catch 'stop (lambda () (set! armed? #t) (thunk) (set! armed? #f) #t) (const #f))
        (again)))
  (set! done? #t)
  (join-thread pest))

(define many (scaled 30000 200))
(define numbers (map (lambda (n) `((,n))) (iota many 1)))

(define saved #f)
(define (pause leave) (call/cc (lambda (k) (set! saved k) (leave #f))))

(test-topic "lazy-answers"
  (let ((size (scaled 4300 40)))
    (test-equal "a stream that limits stop, even inside a large answer, has every answer"
      (+ size 1)
      (read-in-slices (run-stream (a b) (appendo a b (iota size))) #:steps (scaled 20000 20))))
  (test-equal "an answer whose reification raises is made again"
    '(((1)) ((2)))
    (let* ((show (failing-once))
           (answers (run-stream (n) (betweeno 1 2 n) (shown-by show))))
      (catch 'once (lambda () (stream-car answers)) list)
      (stream->list answers)))
  (test-equal "likewise in a stepped search"
    '(((1)))
    (let* ((show (failing-once))
           (search (start-search (n) (== n 1) (shown-by show))))
      (catch 'once (lambda () (drain search)) (lambda _ (drain search)))))
  (test-assert "an interrupted stream has every answer"
    (let* ((whole (run-stream (x) (betweeno 1 many x)))
           (rest whole))
      (under-interrupts (lambda () (while (stream-pair? rest) (set! rest (stream-cdr rest)))))
      (equal? numbers (stream->list whole))))

  (test-assert "threads that read one stream all see every answer"
    (let* ((shared (run-stream (x) (betweeno 1 many x)))
           (read-all (lambda ()
                       (let next ((rest shared) (seen '()))
                         (if (retrying (lambda () (and (not (stream-null? rest)) (stream-car rest))))
                             (next (stream-cdr rest) (cons (stream-car rest) seen))
                             (reverse seen))))))
      (equal? (list numbers numbers)
              (map join-thread (list (begin-thread (read-all)) (begin-thread (read-all)))))))
  (test-assert "threads that step one search share out its answers"
    (let* ((search (start-search (x) (betweeno 1 many x)))
           (take-some (lambda ()
                        (let next ((seen '()))
                          (cond ((retrying (lambda () (search-done? search))) seen)
                                ((retrying (lambda () (search-step! search)))
                                 => (lambda (answer) (next (cons answer seen))))
                                (else (next seen)))))))
      (equal? numbers
              (sort (append-map join-thread
                                (list (begin-thread (take-some)) (begin-thread (take-some))))
                    (lambda (a b) (< (caar a) (caar b)))))))

  (test-raises "a stream cannot read itself" ("already running")
    (letrec ((answers (run-stream (q) (== q (stream-car answers)))))
      (stream-car answers)))
  (test-raises "nor can a search be stepped while its answer is made" ("already running")
    (letrec ((search (start-search () (shown-by (lambda () (search-step! search))))))
      (drain search)))
  (let ((answers (run-stream (x) (betweeno 1 100 x) (== x 100))))
    (test-raises "the handler of a limit cannot enter the stream" ("already running")
      (with-exception-handler (lambda (stop) (stream-car answers))
        (lambda () (call-with-limits (lambda () (stream-car answers)) #:steps 5))))
    (test-equal "which goes on afterwards" '((100)) (stream-car answers)))
  (test-raises "one search cannot jump into another" ("continuation")
    (begin (call/cc (lambda (leave) (drain (start-search (q) (== q (pause leave))))))
           (drain (start-search (q) (== q (saved 1))))))
  (test-raises "nor into an earlier entry of its own" ("continuation")
    (drain (start-search (q)
             (conde ((== q (call/cc (lambda (k) (set! saved k) 1))))
                    ((fresh () (fresh () (== q (saved 2)))))))))
  (test-equal "the next search works" '(((1)) ((2))) (drain (start-search (x) (betweeno 1 2 x)))))
