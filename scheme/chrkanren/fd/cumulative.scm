;;; Tasks that share a resource.
;;;
;;; Wherever a task starts, it is running from its latest start to its earliest end.  Those parts
;;; add up to a timetable, and no task can start where it would not fit on top.  Besides, the tasks
;;; that must lie within a window cannot need more than the window has.
(define-module (chrkanren fd cumulative)
  #:use-module (chrkanren)
  #:use-module (chrkanren attributes)
  #:use-module (chrkanren domains)
  #:use-module (chrkanren fd domains)
  #:use-module (chrkanren fd intervals)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (cumulative))

(define-constraint (cumulative starts durations needs capacity) #f
  #:documentation "At no time do the running tasks need more than CAPACITY.")
(define-constraint (revise-timetable starts durations needs capacity) #f)
(define-constraint (check-energy starts durations needs capacity) #f)

(define (least x) (domain-min (attribute-ref domain x)))
(define (greatest x) (domain-max (attribute-ref domain x)))

;; A task at its shortest and lightest.
(define-record-type <task>
  (make-task start earliest latest duration need)
  task?
  (start task-start)
  (earliest task-earliest)
  (latest task-latest)
  (duration task-duration)
  (need task-need))

(define (demanding-tasks starts durations needs)
  (filter-map (lambda (start duration need)
                (and (positive? (least duration)) (positive? (least need))
                     (make-task start (least start) (greatest start)
                                (least duration) (least need))))
              starts durations needs))

(define (earliest-end task) (+ (task-earliest task) (task-duration task)))
(define (latest-end task) (+ (task-latest task) (task-duration task)))

;;; The timetable

(define (timetable tasks)
  "Return the periods in which some of TASKS must be running, as lists (FROM TO LOAD)."
  (define (changes task)
    (if (< (task-latest task) (earliest-end task))
        `((,(task-latest task) . ,(task-need task)) (,(earliest-end task) . ,(- (task-need task))))
        '()))
  (let sweep ((changes (sort (append-map changes tasks) (lambda (a b) (< (car a) (car b)))))
              (load 0))
    (match changes
      (((from . change) . (and rest ((to . _) . _)))
       (let ((load (+ load change)))
         (if (and (< from to) (positive? load))
             (cons (list from to load) (sweep rest load))
             (sweep rest load))))
      (_ '()))))

(define (blocked-starts task periods capacity)
  (let ((room (- capacity (task-need task))) (duration (task-duration task)))
    (filter-map (match-lambda
                  ((from to load)
                   (and (> load room) (> to (task-earliest task)) (< from (latest-end task))
                        (not (and (<= (task-latest task) from) (<= to (earliest-end task))))
                        (interval (- from duration -1) (- to 1)))))
                periods)))

(define (narrow-timetable starts durations needs capacity)
  (let* ((tasks (demanding-tasks starts durations needs))
         (periods (timetable tasks))
         (peak (fold max 0 (append (map third periods) (map task-need tasks))))
         (most (greatest capacity)))
    (define (narrow-start task)
      (and (var? (task-start task))
           (match (blocked-starts task periods most)
             (() #f)
             (blocked (cons (task-start task)
                            (domain-remove integers (domain-union-all blocked)))))))
    (define (narrow-size duration need)
      (cond ((<= (greatest need) most) #f)
            ((positive? (least duration)) (cons need (interval 0 most)))
            ((> (least need) most) (cons duration 0))
            (else #f)))
    `((,capacity . ,(interval peak +inf.0))
      ,@(filter-map narrow-size durations needs)
      ,@(filter-map narrow-start tasks))))

;;; Energy

(define (overloaded? starts durations needs capacity)
  (let ((tasks (sort (filter (lambda (task) (exact? (- (task-latest task) (task-earliest task))))
                             (demanding-tasks starts durations needs))
                     (lambda (a b) (< (latest-end a) (latest-end b)))))
        (most (greatest capacity)))
    (define (overloaded-from? opening)
      (let next ((tasks tasks) (energy 0))
        (match tasks
          (() #f)
          ((task . rest)
           (if (< (task-earliest task) opening)
               (next rest energy)
               (let ((energy (+ energy (* (task-duration task) (task-need task)))))
                 (or (> energy (* most (- (latest-end task) opening))) (next rest energy))))))))
    (any overloaded-from?
         (domain->list (domain-union-all (filter-map (lambda (task)
                                                       (and (var? (task-start task))
                                                            (task-earliest task)))
                                                     tasks))))))

(define naturals (interval 0 +inf.0))

(define-rules
  (forall fd-cumulative (starts durations needs capacity done)
    (forget (cumulative starts durations needs capacity))
    => (declare-all `(,capacity ,@durations ,@needs) naturals 'cumulativefd)
       (let ((triggers (on bounds `(,capacity ,@starts ,@durations ,@needs))))
         (conj (whenever domain triggers slow done
                         (revise-timetable starts durations needs capacity))
               (whenever domain triggers slow done
                         (check-energy starts durations needs capacity)))))
  (forall fd-timetable (starts durations needs capacity)
    (forget (revise-timetable starts durations needs capacity))
    => (attribute-narrow-each domain (narrow-timetable starts durations needs capacity)))
  (forall fd-energy (starts durations needs capacity)
    (forget (check-energy starts durations needs capacity))
    => (if (overloaded? starts durations needs capacity) fail succeed)))
