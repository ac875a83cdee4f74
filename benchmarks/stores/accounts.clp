; usage: printf '(main EVENTS)\n(exit)\n' | clips -l accounts.clp
; The rules and events of accounts.scm.
(deftemplate paid (slot account) (slot n))
(deftemplate balance (slot account) (slot n))

(defrule add (declare (salience 1))
  ?event <- (paid (account ?a) (n ?m))
  ?old <- (balance (account ?a) (n ?n))
  => (retract ?event ?old) (assert (balance (account ?a) (n (+ ?m ?n)))))

(defrule open
  ?event <- (paid (account ?a) (n ?m))
  => (retract ?event) (assert (balance (account ?a) (n ?m))))

(deffunction main (?events)
  (loop-for-count (?i 0 (- ?events 1))
    (assert (paid (account (mod (* ?i 7919) 10000)) (n 1)))
    (run))
  (bind ?count 0)
  (bind ?sum 0)
  (do-for-all-facts ((?each balance)) TRUE
    (bind ?count (+ ?count 1))
    (bind ?sum (+ ?sum ?each:n)))
  (printout t ?count " " ?sum crlf))
