;;; Which propagation rules are idempotent: to fire one again on the same constraints, however much
;;; later, changes nothing.  Its built-in goals hold already, and each constraint that it posts is
;;; absorbed, by a rule that only forgets it, such as one that drops duplicates.
(define-module (chrkanren debug check idempotence)
  #:use-module (chrkanren debug check firing)
  #:use-module (chrkanren debug check joining)
  #:use-module (chrkanren debug check overlaps)
  #:use-module (chrkanren debug check reading)
  #:use-module (chrkanren debug check results)
  #:use-module (chrkanren debug check states)
  #:use-module (chrkanren debug check terms)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-26)
  #:export (idempotent-readings))

(define (absorbed-operator reading)
  "The constraint that READING absorbs, or #f."
  (match (filter head-forgets? (reading-heads reading))
    ((head) (and (empty-body? reading) (head-operator head)))
    (_ #f)))

(define (with-new-locals firing)
  (make-firing (firing-reading firing) (firing-items firing)
               (map-leaves (lambda (leaf)
                             (if (and (unknown? leaf) (local? leaf)) (local-unknown 'new) leaf))
                           (firing-environment firing))))

(define (idempotent-readings readings)
  (define (absorbers operator)
    (filter (lambda (reading) (eq? (absorbed-operator reading) operator)) readings))

  (define (absorbed? item state try)
    (any (cut any-firing <> state try (lambda (firing) (memq item (forgotten-items firing))))
         (absorbers (item-operator item))))

  ;; Whatever takes away a constraint that the absorber keeps must leave another way to absorb.
  (define (survives? absorber reading)
    (define (takes-kept? shared)
      (and (not (any (compose head-forgets? car) shared)) (any (compose head-forgets? cdr) shared)))
    (every (cut always? <>
                (lambda (try state absorbing other)
                  (every (cut absorbed? (car (forgotten-items absorbing)) <> try)
                         (fire other state))))
           (overlaps absorber reading takes-kept?)))

  (define lasting
    (map (lambda (operator)
           (cons operator
                 (delay (every (lambda (absorber) (every (cut survives? absorber <>) readings))
                               (absorbers operator)))))
         (delete-duplicates (filter-map absorbed-operator readings) eq?)))

  (define (idempotent? reading)
    (define posted '())
    (define (changes-nothing? before after try)
      (define (result state) (state->result state (state-unknowns before) '()))
      (let ((new (new-items before after)))
        (set! posted (lset-union eq? posted (map item-operator new)))
        (and (every (lambda (item)
                      (absorbed? item (with-store after (cons item (state-store before))) try))
                    new)
             (same-result? (result before) (result (with-store after (state-store before)))))))
    (define (repeats? try start firing)
      (every (lambda (once)
               (let ((twice (fire (with-new-locals firing) once)))
                 (and (pair? twice) (every (cut changes-nothing? once <> try) twice))))
             (fire firing start)))
    (and (always? (lone-overlap reading) repeats?)
         (every (lambda (operator) (and=> (assq-ref lasting operator) force)) posted)))

  (filter idempotent? (filter propagation? readings)))
