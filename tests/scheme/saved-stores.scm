;;; Stores in files.
(use-modules (chrkanren minikanren) ((chrkanren) #:select (register-term-type!))
             (chrkanren attributes) (chrkanren booleans) (chrkanren fd)
             (chrkanren nominal) (chrkanren rules) (chrkanren search) (chrkanren sets)
             (chrkanren stores) (chrkanren stores lines)
             (ice-9 binary-ports) (ice-9 ftw) (rnrs bytevectors)
             (srfi srfi-1) (srfi srfi-9) (srfi srfi-64) (support harness))

(define-constraint (item name value))
(define-constraint (edge a b))
(define-constraint (path a b))
(define-constraint (seen a))
(define-record-type <point> (point x y) point? (x point-x) (y point-y))
(register-term-type! <point>)
(define-rules
  (forall (a b c) (edge a b) (edge b c) => (path a c))
  (forall note (a b) (edge a b) => (seen a)))

(define-constraint (has-colour x colour) #f)
(define colour (make-attribute has-colour))

(define directory (mkdtemp (in-vicinity (or (getenv "TMPDIR") "/tmp") "stores-XXXXXX")))
(define file (in-vicinity directory "saved"))
(define sample (in-vicinity (dirname (car (command-line))) "../data/version-1.store"))

(define (saved store) (save-store store file) (load-store file))
(define (bytes-in name) (call-with-input-file name get-bytevector-all #:binary #t))
(define (load-bytes bytes)
  (call-with-output-file file (lambda (port) (put-bytevector port bytes)) #:binary #t)
  (load-store file))
(define (load-lines . lines) (write-lines file lines) (load-store file))
(define (named name store) (filter (lambda (entry) (eq? (car entry) name)) (store->list store)))
(define (choose store name value) (tell store (storedo (item name value))))

(define odd-values
  (list "a\n\"\xe9\\ %" (string->symbol "a b") '_.0 #\nul -1/3 -0.0 +inf.0 1+2i (- (expt 7 999))
        #:key #vu8(0 255) #(1 (2 . 3)) #t #f #nil "" (point 1 2) (range 1 3)))

;; What the sample file was saved from.
(define everything
  (tell empty-store
        (item 'values odd-values)
        (fresh (x y) (item 'start x) (edge x y) (edge y 3))
        (fresh (s) (item 'word s) (symbolo s) (=/= s 'no) (absento 'never s))
        (fresh (a b) (item 'less (list a b)) (infd a b (range 1 3)) (<fd a b))
        (fresh (p q) (item 'opposite (list p q)) (noto p q))
        (fresh (s) (item 'set s) (not-ino 1 s))
        (fresh-nom (a b) (fresh (s t) (item 'bodies (list a b s t)) (== (tie a s) (tie b t))))
        (fresh (c done)
          (item 'coloured c) (attribute-set colour c 'red 0)
          (whenever colour `((,c . 1)) 2 done (seen 'demon)))))

(define (behaviour store)
  (define (allows? name value) (store? (choose store name value)))
  (list (cadar (map cdr (named 'item store)))
        (store-added (choose store 'start 1))
        (map (lambda (word) (allows? 'word word)) '(yes no never 7))
        (map (lambda (pair) (allows? 'less pair)) '((1 3) (2 2) (2 4)))
        (map (lambda (pair) (allows? 'opposite pair)) '((#t #f) (#t #t)))
        (map (lambda (s) (allows? 'set s)) (list (set 2) (set 2 1) 'other))
        (store? (tell store (fresh (a b) (storedo (item 'bodies (list a b a b))))))
        (store? (tell store (fresh (a b) (storedo (item 'bodies (list a b a a))))))
        (store-added (choose store 'coloured 'now))))
(define expected
  `(,odd-values () (#t #f #f #f) (#t #f #f) (#t #f) (#t #f #f) #t #f
                ((has-colour now red) (seen demon))))

(define (damaged bytes state)
  (let* ((size (bytevector-length bytes))
         (copy (make-bytevector (if (zero? (random 3 state)) (random size state) size)))
         (at (random size state)))
    (bytevector-copy! bytes 0 copy 0 (bytevector-length copy))
    (when (= (bytevector-length copy) size)
      (bytevector-u8-set! copy at (logxor (bytevector-u8-ref copy at) (ash 1 (random 8 state)))))
    copy))

(define (names-the-file? thunk)
  (and=> (error-message thunk) (lambda (text) (string-contains text file))))

(define (survives-kill? delay old new)
  (save-store old file)
  (let* ((ends (pipe)) (child (primitive-fork)))
    (when (zero? child)
      (put-u8 (cdr ends) 1)
      (force-output (cdr ends))
      (false-if-exception (do ((i 0 (+ i 1))) ((= i 1000)) (save-store new file)))
      (primitive-_exit 0))
    (get-u8 (car ends))
    (usleep delay)
    (kill child SIGKILL)
    (waitpid child)
    (and (member (store->list (load-store file)) (map store->list (list old new))) #t)))

(test-topic "saved stores"
  (test-equal "the store before it is saved" expected (behaviour everything))
  (test-equal "a loaded store is the same" expected (behaviour (saved everything)))
  (test-equal "and again" expected (behaviour (saved (saved everything))))
  (test-equal "the sample of version 1" expected (behaviour (load-store sample)))
  (test-equal "with other line ends" expected
    (behaviour (load-bytes (string->utf8 (string-join (string-split (utf8->string (bytes-in sample))
                                                                    #\newline)
                                                      "\r\n")))))
  (test-equal "the empty store" '() (store->list (saved empty-store)))
  (test-equal "a loaded store has no change to list" '() (store-added (saved everything)))
  (test-equal "the agenda goes on, and does not fire again" '((item due 2) (seen 3))
    (call-with-rule-scope
     (lambda ()
       (define-rules (forall (total n) (path 0 0) (sum-of total n (item 'due n)) => (seen total)))
       (store-added (tell (saved (tell empty-store (item 'due 1) (path 0 0))) (item 'due 2))))))
  (test-equal "history survives other rules" '()
    (call-with-rule-scope
     (lambda ()
       (define-rules (forall (a) (seen a) (item 'never a) => fail))
       (store-added (choose (load-store sample) 'start 1)))))

  (test-assert "shared parts are written once"
    (begin (save-store (tell empty-store (seen (fold (lambda (i t) (cons t t)) 0 (iota 200)))) file)
           (and (load-store file) (< (stat:size (stat file)) 4000))))
  (let ((depth (scaled 20000 300)))
    (test-equal "depth is no limit" depth
      (let count ((term (cadar (store->list
                                (saved (tell empty-store
                                             (seen (fold (lambda (i t) (list t))
                                                         0 (iota depth))))))))
                  (n 0))
        (if (pair? term) (count (car term) (+ n 1)) n))))

  (let ((small (tell empty-store (seen 1))))
    (save-store small file)
    (test-raises "a value that cannot be written" ("seen" "car")
      (save-store (tell small (seen car)) file))
    (test-raises "a constraint with no place in a module" ("local")
      (let () (define-constraint (local)) (save-store (tell small (local)) file)))
    (test-equal "an error leaves the file whole, and no other" '(((seen 1)) ("." ".." "saved"))
      (list (store->list (load-store file)) (scandir directory)))
    (test-raises "a directory that is not there" ("missing/saved")
      (save-store small (in-vicinity directory "missing/saved")))
    (test-assert "a kill leaves the old file or the new"
      (every (lambda (delay) (survives-kill? delay small (tell small (seen (iota 500)))))
             (iota (scaled 6 1) 0 9000))))

  (let ((bytes (bytes-in sample)) (state (seed->random-state 1)))
    (test-assert "all damage is noticed"
      (every (lambda (i) (names-the-file? (lambda () (load-bytes (damaged bytes state)))))
             (iota (scaled 150 10))))
    (test-assert "damage under a right checksum gives a store or an error with the file's name"
      (let ((lines (read-lines sample)))
        (every (lambda (i)
                 (let* ((at (random (length lines) state))
                        (other (list-ref lines (random (length lines) state)))
                        (load (lambda ()
                                (apply load-lines
                                       `(,@(take lines at) ,other ,@(drop lines (+ at 1)))))))
                   (let ((message (error-message load)))
                     (or (not message) (string-contains message file)))))
               (iota (scaled 40 3))))))
  (test-raises "an empty file" ("saved" "cut short") (load-bytes #vu8()))
  (test-raises "another kind of file" ("saved" "not a saved store")
    (load-bytes (string->utf8 "(a b)")))
  (test-raises "a later version" ("saved" "newer")
    (load-bytes (string->utf8 "chrkanren-store 63\n")))
  (test-raises "a file that is not there" ("nowhere")
    (load-store (in-vicinity directory "nowhere")))
  (test-raises "a module that is not loaded" ("saved" "json" "not defined")
    (load-lines "symbol 'ice-9" "symbol 'json" "null" "pair 1 2" "pair 0 3" "definition 4 1 2"))
  (test-raises "a procedure" ("saved" "exit" "not defined")
    (load-lines "symbol 'guile" "symbol 'exit" "null" "pair 0 2" "definition 3 1 2" "post 4"))

  (for-each (lambda (name) (delete-file (in-vicinity directory name)))
            (scandir directory (lambda (name) (string-prefix? "saved" name))))
  (rmdir directory))
