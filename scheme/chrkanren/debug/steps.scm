;;; What a branch is in the middle of: its running goals and firings, in the user's terms.  Whatever
;;; one of chrkanren's libraries does inside a goal counts as part of that goal.
(define-module (chrkanren debug steps)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine externals)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:autoload (system vm program) (program? program-sources)
  #:export (step-kind step-callee step-term step-shown step-place step-outer step-library?
            still-running after-goal after-firing library-file? glimpse))

(define-record-type <step>
  (make-step kind callee term shown place outer mark library?)
  step?
  (kind step-kind)                      ;equation, built-in, constraint, call, test, firing or answer
  (callee step-callee)                  ;or the rule
  (term step-term)                      ;the call, or the list of witnesses
  (shown step-shown)                    ;a glimpse of that, as it was at the start
  (place step-place)                    ;a string, or #f for a goal that Scheme code has made
  (outer step-outer)                    ;the step that this is part of, or #f
  (mark step-mark)
  (library? step-library? set-step-library?!))

(define* (glimpse term walk on-variable #:optional (room 60))
  "Return a copy of the first ROOM parts of TERM, under WALK, with ON-VARIABLE of each variable."
  (let copy ((term term))
    (let* ((term (walk term))
           (parts (term-parts term)))
      (cond ((var? term) (on-variable term))
            ((not parts) term)
            ((> (length parts) room) (if (pair? term) '(...) '...))
            (else
             (set! room (- room (length parts)))
             (let ((parts (map-in-order copy parts)))
               (cond ((pair? term) (apply cons parts))
                     ((vector? term) (list->vector parts))
                     (else (apply make-struct/no-tail (struct-vtable term) parts)))))))))

(define (library-file? file)
  (and (string? file) (string-prefix? "chrkanren/" file)))

(define library-procedures (make-weak-key-hash-table))

(define (library-procedure? procedure)
  (define (look-up)
    (match (and (program? procedure) (program-sources procedure))
      (((_ file . _) . _) (library-file? file))
      (_ #f)))
  (car (or (hashq-ref library-procedures procedure)
           (hashq-set! library-procedures procedure (list (look-up))))))

(define (kind-of callee)
  (cond ((eq? callee fail) 'test)
        ((not (operator? callee)) 'call)
        ((memq callee (list == ===)) 'equation)
        ((or (memq callee (list =/= absento)) (operator-type callee)) 'built-in)
        ((operator-constraint? callee) 'constraint)
        (else 'call)))

(define (location->place location)
  (match location
    ((file line . column) (simple-format #f "~a:~a:~a" file line column))
    (_ #f)))

(define (still-running query step)
  "Return the innermost of STEP and the steps around it that has not ended, or #f."
  (if (or (not step) (query-within? query (step-mark step)))
      step
      (still-running query (step-outer step))))

(define (library-operator? operator)
  (match (site-of operator)
    ((site . _) (library-file? (site-file site)))
    (#f #t)))

(define (absorbed step)
  (set-step-library?! step #t)
  step)

(define (shown query term name-of)
  (glimpse term (lambda (part) (query-walk query part)) name-of))

;;; These two take a branch's latest step, and return the one that it is in after an event.

(define (after-goal query latest name-of callee call location)
  (let* ((outer (still-running query latest))
         (kind (kind-of callee))
         (by-library? (and location (library-file? (car location))))
         (place (and (not by-library?) (location->place location))))
    (cond ((and outer
                (or by-library?
                    (and (or (step-library? outer) (memq (step-kind outer) '(equation built-in)))
                         ;; The goal that a library's procedure returns has the place of that call.
                         (or (not place) (equal? place (step-place outer))))))
           (absorbed outer))
          ((eq? callee apply) outer)
          (else
           (make-step kind callee call (shown query call name-of) place outer (query-mark query)
                      (or by-library?
                          (and (eq? kind 'call)
                               (if (operator? callee)
                                   (library-operator? callee)
                                   (library-procedure? callee)))))))))

(define (after-firing query latest name-of rule witnesses)
  (let ((outer (still-running query latest)))
    (if (library-file? (rule-position rule))
        ;; Outside any goal, a library is making the answer.
        (absorbed (or outer (make-step 'answer #f '() '(answer) #f #f (query-mark query) #t)))
        (make-step 'firing rule witnesses
                   (map (lambda (witness) (shown query witness name-of)) witnesses)
                   (rule-position rule) outer (query-mark query) #f))))
