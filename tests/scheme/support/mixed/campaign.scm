;;; Tries many programs.  A child process does the work, so that a crash, or a run that ignores
;;; its limits, is reported with its program and costs no other.
(define-module (support mixed campaign)
  #:use-module (ice-9 match)
  #:use-module (support harness)
  #:use-module (support mixed trial)
  #:export (run-campaign))

(define seconds-before-a-hang (scaled 40 120))

(define (work seeds port)
  (define (notify message)
    (alarm seconds-before-a-hang)
    (write message port)
    (force-output port))
  (for-each (lambda (seed) (notify `(program ,seed)) (try-program seed notify)) seeds))

(define (start-worker seeds)
  "Return the process that tries SEEDS, and the port of its messages, as a pair."
  (flush-all-ports)
  (match-let* (((in . out) (pipe)) (pid (primitive-fork)))
    (when (zero? pid)
      (primitive-_exit
       (catch #t
         (lambda () (work seeds out) 0)
         (lambda (key . arguments)
           (print-exception (current-output-port) #f key arguments)
           (force-output)
           1))))
    (close-port out)
    (cons pid in)))

(define (report-death status seed run)
  (format #t "~a " (if (eqv? (status:term-sig status) SIGALRM) "HANG" "CRASH"))
  (match run
    ((description source) (format #t "~a~%~s~%" description source))
    (#f (format #t "seed ~a, before its first run~%" seed)))
  (force-output))

(define (run-campaign seeds)
  "Try the program of each of SEEDS, and print what goes wrong.  Return an alist of how many runs
ended in each way: `agrees', `skipped', `mismatch' or `died'."
  (define tally (map (lambda (outcome) (cons outcome 0)) '(agrees skipped mismatch died)))
  (define (count! outcome) (assq-set! tally outcome (+ (assq-ref tally outcome) 1)))
  (let start ((seeds seeds))
    (match-let (((pid . port) (start-worker seeds)))
      (let listen ((seed (car seeds)) (run #f))
        (match (read port)
          (('program next) (listen next #f))
          (('running . next) (listen seed next))
          ((outcome) (count! outcome) (listen seed run))
          ((? eof-object?)
           (close-port port)
           (let ((status (cdr (waitpid pid))) (rest (cdr (memv seed seeds))))
             (unless (zero? status)
               (count! 'died)
               (report-death status seed run)
               (when (pair? rest) (start rest)))))))))
  tally)
