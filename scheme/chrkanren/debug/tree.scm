;;; The search tree as a Graphviz picture.
(define-module (chrkanren debug tree)
  #:use-module (chrkanren debug dot)
  #:use-module (chrkanren debug observe)
  #:use-module (chrkanren debug steps)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine rulebook)
  #:use-module (ice-9 control)
  #:export (write-search-tree))

(define styles
  '((start . "shape=plaintext")
    (choice . "shape=point, width=0.09")
    (call . "shape=box, style=rounded")
    (fire . "shape=box, style=filled, fillcolor=\"#fde9b8\"")
    (answer . "shape=box, style=filled, fillcolor=\"#c4ebc8\", peripheries=2")
    (fail . "shape=plaintext, fontcolor=\"#c0262d\"")
    (unfinished . "shape=plaintext, fontcolor=gray40")))

(define (clash-lines step)
  (cond ((not step) '())
        ((eq? (step-kind step) 'firing) (list (simple-format #f "by ~a" (title (step-callee step)))))
        (else (list (object->string (step-shown step))))))

(define (title rule)
  (object->string (or (rule-name rule) (basename (rule-position rule))) display))

(define* (write-search-tree thunk #:key (port (current-output-port)) (nodes 100))
  "Call THUNK, and write to PORT the search tree of its first query, in Graphviz's DOT
language.  The query is abandoned once the tree has NODES nodes."
  (define count 0)
  ;; For each unfinished branch, its latest node.  Branches that have done nothing since the
  ;; latest choice are its later clauses, so their forks hang from that same point.
  (define tips '())
  (define later-clauses '())
  (define steps (make-hash-table))      ;each unfinished branch's latest
  (define (node! kind parent text)
    (set! count (+ count 1))
    (simple-format port "  n~a [~a, label=\"~a\"];~%" count (assq-ref styles kind) text)
    (when parent (simple-format port "  n~a -> n~a;~%" parent count))
    count)
  (define (end! branch)
    (let ((tip (assv-ref tips branch)))
      (set! tips (assv-remove! tips branch))
      (set! later-clauses (delv branch later-clauses))
      tip))
  (define (continue! branch tip) (set! tips (acons branch tip tips)))
  (define (record! query event branch details)
    (define (text term) (object->string (query-view query term)))
    (define step (hashv-ref steps branch))
    (define (follow! after)
      (hashv-set! steps branch
                  (apply after query step (lambda (variable) (query-view query variable)) details)))
    (case event
      ((goal) (follow! after-goal))
      ((call) (continue! branch (node! 'call (end! branch) (label (text (cadr details))))))
      ((fire) (follow! after-firing)
              (continue! branch
                         (node! 'fire (end! branch)
                                (apply label (title (car details)) (map text (cadr details))))))
      ((fork) (let ((point (if (memv branch later-clauses)
                               (end! branch)
                               (node! 'choice (end! branch) ""))))
                (for-each (lambda (child) (hashv-set! steps child step) (continue! child point))
                          details)
                (set! later-clauses (cons (cadr details) later-clauses))))
      ((fail) (node! 'fail (end! branch)
                     (apply label "fail" (clash-lines (still-running query step)))))
      ((answer) (node! 'answer (end! branch) (label (object->string (car details)))))))
  (unless (and (exact-integer? nodes) (positive? nodes))
    (scm-error 'wrong-type-arg "write-search-tree" "#:nodes must be a positive integer, not ~s"
               (list nodes) (list nodes)))
  (dynamic-wind
    (lambda ()
      (display "digraph search {\n  ranksep=0.25; nodesep=0.2; ordering=out;\n" port)
      (display "  node [fontname=Helvetica, fontsize=11, height=0.25, width=0.3];\n" port)
      (display "  edge [arrowhead=none, color=gray50];\n" port)
      (continue! 0 (node! 'start #f "query")))
    (lambda ()
      (let/ec stop
        (observe-goals (lambda (query event branch . details)
                         (when (>= count nodes) (stop #f))
                         (record! query event branch details))
                       thunk)))
    (lambda ()
      (for-each (lambda (tip) (node! 'unfinished (cdr tip) "...")) (reverse tips))
      (display "}\n" port)))
  *unspecified*)
