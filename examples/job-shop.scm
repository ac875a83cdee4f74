;;; The shortest plan for Fisher and Thompson's shop of six jobs and six machines, as a chart.
;;; Each job visits the machines in an order of its own, and a machine does one thing at a time.
(use-modules (chrkanren) (chrkanren fd) (chrkanren lists)
             (ice-9 format) (ice-9 match) (srfi srfi-1))

(define jobs                            ; Each step is (machine hours).
  '((#\A (2 1) (0 3) (1 6) (3 7) (5 3) (4 6))
    (#\B (1 8) (2 5) (4 10) (5 10) (0 10) (3 4))
    (#\C (2 5) (3 4) (5 8) (0 9) (1 1) (4 7))
    (#\D (1 5) (0 5) (2 5) (3 3) (4 8) (5 9))
    (#\E (2 9) (1 3) (4 5) (5 4) (0 3) (3 1))
    (#\F (1 3) (3 3) (5 9) (0 10) (4 4) (2 1))))

(define steps                           ; Each is (job machine hours).
  (append-map (match-lambda ((job . steps) (map (lambda (step) (cons job step)) steps))) jobs))

;;; The model.  A task is a step with its start in front.

(define (over-by task time)
  (match task ((start _ _ hours) `(<= (+ ,start ,hours) ,time))))

(define (compatible earlier later)
  (match (list earlier later)
    (((a job-a machine-a _) (b job-b machine-b _))
     (cond ((eqv? job-a job-b) (over-by earlier b))
           ((= machine-a machine-b) `(or ,(over-by earlier b) ,(over-by later a)))
           (else #t)))))

(define (plan tasks end)
  `(and ,@(pair-fold-right
           (lambda (tail formulas)
             (match-let (((task . others) tail))
               `((<= 0 ,(car task))
                 ,(over-by task end)
                 ,@(map (lambda (other) (compatible task other)) others)
                 ,@formulas)))
           '() tasks)))

;;; The chart

(define (print-chart tasks end)
  (format #t "~%hour      ~{~10a~}~a~%" (iota (quotient end 10) 0 10) (* 10 (quotient end 10)))
  (for-each (lambda (machine)
              (let ((row (make-string end #\.)))
                (for-each (match-lambda
                            ((start job on hours)
                             (when (= on machine) (string-fill! row job start (+ start hours)))))
                          tasks)
                (format #t "machine ~a ~a~%" machine row)))
            (iota 6)))

(match (run 1 (starts end)
         (make-listo (length steps) starts)
         (infd end (range 0 200))
         (project (starts)
           (minimizefd end #:watch (lambda (end) (format #t "a plan of ~a hours~%" end))
                       (holdsfd (plan (map cons starts steps) end)))))
  ((((starts end))) (print-chart (map cons starts steps) end)))
