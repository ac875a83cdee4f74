;;; usage: guile accounts.scm EVENTS
;;; Payments into 10,000 accounts, each told to the store of the one before.  accounts.clp has the
;;; same rules and events.  Both print the number of accounts and the sum of their balances.
(use-modules (chrkanren) (chrkanren stores))

(define-constraint (paid account n))
(define-constraint (balance account n))
(define-rules
  (forall (a m n) (forget (paid a m) (balance a n)) => (balance a (+ m n)))
  (forall (a m) (forget (paid a m)) => (balance a m)))

(define events (string->number (cadr (command-line))))
(let next ((i 0) (store empty-store))
  (if (< i events)
      (next (+ i 1) (tell store (paid (modulo (* i 7919) 10000) 1)))
      (let ((balances (map caddr (store->list store))))
        (format #t "~a ~a~%" (length balances) (apply + balances)))))
