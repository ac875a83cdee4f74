;;; A service that keeps a warehouse's stock.  It reads events from standard input, rejects the bad
;;; ones, and saves its store after each of the others, so it carries on after a restart.
;;;
;;;   echo '(deliver nut 10) (sell nut 8)' | guile warehouse.scm stock.store
;;;
;;; With no file, it shows two such runs.
(use-modules (chrkanren) (chrkanren stores) (ice-9 match))

(define-constraint (stock item n))
(define-constraint (deliver item n))
(define-constraint (sell item n))
(define-constraint (low item))

(define-rules
  (forall restock (item m n) (forget (deliver item m) (stock item n)) => (stock item (+ n m)))
  (forall new-item (item m) (forget (deliver item m)) => (stock item m))
  (forall sale (item m n) (forget (sell item m) (stock item n)) (ground <= m n)
    => (stock item (- n m)))
  (forall no-sale (item m) (forget (sell item m)) => fail)
  (forall warn-once (item) (low item) (forget (low item)))
  (forall warn (item n) (stock item n) (ground < n 3) => (low item))
  (forall recover (item n) (stock item n) (forget (low item)) (ground >= n 3)))

(define (count? n) (and (exact-integer? n) (positive? n)))

(define (event->goal event)
  (match event
    (('deliver (? symbol? item) (? count? n)) (deliver item n))
    (('sell (? symbol? item) (? count? n)) (sell item n))
    (_ fail)))

(define (read-event port)
  (catch 'read-error (lambda () (read port)) (const 'unreadable)))

(define (serve file port)
  (let next ((store (if (file-exists? file) (load-store file) empty-store)))
    (let ((event (read-event port)))
      (unless (eof-object? event)
        (let ((after (tell store (event->goal event))))
          (when after (save-store after file))
          (format #t "~s: ~s~%" event (if after (store-added after) 'rejected))
          (force-output)
          (next (or after store)))))))

(define (demonstrate)
  (let* ((directory (mkdtemp (in-vicinity (or (getenv "TMPDIR") "/tmp") "warehouse-XXXXXX")))
         (file (in-vicinity directory "stock.store")))
    (serve file (open-input-string "(deliver nut 10) (sell nut 11) (sell nut many) (sell nut 8)"))
    (display "restart\n")
    (serve file (open-input-string "(sell nut 1) (deliver nut 5)"))
    (delete-file file)
    (rmdir directory)))

(match (command-line)
  ((_ file) (serve file (current-input-port)))
  (_ (demonstrate)))
