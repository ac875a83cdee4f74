;;; The problems of the synthesis benchmark, judged by an evaluator that is not the library's.
(use-modules (chrkanren synthesis) (support harness) (ice-9 match) (srfi srfi-1) (srfi srfi-64))

(set! %load-path
      (cons (in-vicinity (dirname (car (command-line))) "../../benchmarks/synthesis") %load-path))

(define (from module name)
  (module-ref (resolve-interface module) name))

(define suite (from '(suites) 'suite))
(define solves? (from '(suites) 'solves?))
(define procedure-solves? (from '(suites) 'procedure-solves?))

(define (test-solved title method problems)
  (for-each (match-lambda
              ((and problem (name definitions type examples _))
               (test-assert (format #f "~a: ~a" title name)
                 (solves? problem (method definitions type examples)))))
            problems))

(define (with-constraints definitions type examples)
  (synthesize definitions 'goal type examples #:seconds #f))

(define test-solved-and-run
  (match-lambda
    ((and problem (name definitions type examples _))
     (let* ((program (with-constraints definitions type examples))
            (source (program->scheme definitions 'goal type program)))
       (test-equal (format #f "~a: for the judge, as a procedure, and as source" name) '(#t #t #t)
         (list (solves? problem program)
               (procedure-solves? problem (program->procedure definitions 'goal type program))
               (procedure-solves? problem (eval source (make-fresh-user-module)))))))))

(define (named problems . names)
  (filter (lambda (problem) (memq (car problem) names)) problems))

(define myth (suite 'myth))

(test-topic "synthesis-suites"
  (for-each test-solved-and-run (scaled myth (named myth 'nat-add 'list-last)))
  (test-solved "random examples" with-constraints
               (apply named (suite 'sparse)
                      (scaled '(list-take list-reverse-append tree-inorder) '(list-length))))
  (test-solved "further tasks" with-constraints
               (apply named (suite 'further)
                      (scaled '(list-reverse-fold tree-postorder sum-evaluate) '(rope-flatten))))
  (test-solved "plain relations, types first" (from '(plain) 'types-first)
               (named myth (scaled 'nat-add 'nat-pred)))
  (test-solved "plain relations, examples first" (from '(plain) 'examples-first)
               (named myth 'bool-not)))
