;;; The state of a test runner, and which runner is current.

(define-record-type <test-runner>
  (%make-test-runner)
  test-runner?
  (passes test-runner-pass-count %set-pass-count!)
  (failures test-runner-fail-count %set-fail-count!)
  (unexpected-passes test-runner-xpass-count %set-xpass-count!)
  (expected-failures test-runner-xfail-count %set-xfail-count!)
  (skips test-runner-skip-count %set-skip-count!)
  (name test-runner-test-name %set-test-name!)
  (results test-result-alist %set-test-results!)
  ;; The groups that have begun, innermost first.
  (groups %runner-groups %set-runner-groups!)
  (to-skip %specifiers-to-skip %set-specifiers-to-skip!)
  (to-fail %specifiers-to-fail %set-specifiers-to-fail!)
  ;; A test runs only if it matches all of these, one from each `test-apply` in progress.
  (to-run %specifiers-to-run %set-specifiers-to-run!)
  (aux-value test-runner-aux-value test-runner-aux-value!)
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  (on-final test-runner-on-final test-runner-on-final!))

;; The callbacks and the auxiliary value stay.
(define (test-runner-reset runner)
  (for-each (lambda (set-count!) (set-count! runner 0))
            (list %set-pass-count! %set-fail-count! %set-xpass-count! %set-xfail-count! %set-skip-count!))
  (for-each (lambda (set-list!) (set-list! runner '()))
            (list %set-test-results! %set-runner-groups! %set-specifiers-to-skip! %set-specifiers-to-fail!
                  %set-specifiers-to-run!))
  (%set-test-name! runner ""))

(define (%runner-with test-begin test-end group-begin group-end bad-count bad-end-name final)
  (let ((runner (%make-test-runner)))
    (test-runner-reset runner)
    (test-runner-aux-value! runner #f)
    (test-runner-on-test-begin! runner test-begin)
    (test-runner-on-test-end! runner test-end)
    (test-runner-on-group-begin! runner group-begin)
    (test-runner-on-group-end! runner group-end)
    (test-runner-on-bad-count! runner bad-count)
    (test-runner-on-bad-end-name! runner bad-end-name)
    (test-runner-on-final! runner final)
    runner))

(define (test-runner-null)
  (define (ignore . arguments) (%unspecified))
  (%runner-with ignore ignore ignore ignore ignore ignore ignore))

(define (%count-result! runner kind)
  (case kind
    ((pass) (%set-pass-count! runner (+ (test-runner-pass-count runner) 1)))
    ((fail) (%set-fail-count! runner (+ (test-runner-fail-count runner) 1)))
    ((xpass) (%set-xpass-count! runner (+ (test-runner-xpass-count runner) 1)))
    ((xfail) (%set-xfail-count! runner (+ (test-runner-xfail-count runner) 1)))
    (else (%set-skip-count! runner (+ (test-runner-skip-count runner) 1)))))

(define test-runner-current
  (srfi-39:make-parameter
   #f
   (lambda (runner)
     (if (or (not runner) (test-runner? runner)) runner (%fail-type "expected a test runner, got" runner)))))

(define test-runner-factory
  (srfi-39:make-parameter test-runner-simple (lambda (factory) (%check-procedure factory) factory)))

(define (test-runner-get)
  (or (test-runner-current) (%fault-0 "there is no current test runner: call test-begin first")))

(define (test-runner-create) ((test-runner-factory)))

(define-syntax test-with-runner
  (syntax-rules ()
    ((_ runner form ...) (parameterize ((test-runner-current runner)) #f form ...))))

(%define-with-defaults (test-result-ref runner name) ((default #f))
  (let ((entry (assq name (test-result-alist runner))))
    (if entry (cdr entry) default)))

(define (test-result-remove runner name)
  (%set-test-results! runner (let loop ((entries (test-result-alist runner)))
                               (cond ((null? entries) '())
                                     ((eq? (caar entries) name) (cdr entries))
                                     (else (cons (car entries) (loop (cdr entries))))))))

(define (test-result-set! runner name value)
  (test-result-remove runner name)
  (%set-test-results! runner (cons (cons name value) (test-result-alist runner))))

(define (test-result-clear runner) (%set-test-results! runner '()))

(%define-with-defaults (test-result-kind) ((runner (test-runner-get)))
  (test-result-ref runner 'result-kind))

(%define-with-defaults (test-passed?) ((runner (test-runner-get)))
  (and (memq (test-result-kind runner) '(pass xpass)) #t))
