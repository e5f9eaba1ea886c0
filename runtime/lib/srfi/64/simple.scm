;;; The default runner, which prints each surprise and then the counts.

(define (test-runner-simple)
  (%runner-with test-on-test-begin-simple test-on-test-end-simple test-on-group-begin-simple
                test-on-group-end-simple test-on-bad-count-simple test-on-bad-end-name-simple
                test-on-final-simple))

(define (%display-line . objects)
  (for-each display objects)
  (newline))

(define (test-on-test-begin-simple runner) (%unspecified))
(define (test-on-group-end-simple runner) (%unspecified))

(define (test-on-group-begin-simple runner name count)
  (when (null? (%runner-groups runner)) (%display-line "%%%% Starting test " name)))

(define (test-on-test-end-simple runner)
  (define (show label property)
    (let ((entry (assq property (test-result-alist runner))))
      (when entry
        (display label)
        (write (cdr entry))
        (newline))))
  (let ((kind (test-result-kind runner)) (name (test-runner-test-name runner)))
    (when (memq kind '(fail xpass))
      (when (test-result-ref runner 'source-file)
        (for-each display (list (test-result-ref runner 'source-file) ":" (test-result-ref runner 'source-line) ": ")))
      (%display-line (if (eq? kind 'fail) "FAIL" "XPASS") (if (equal? name "") "" " ") name)
      (show "  form:     " 'source-form)
      (show "  expected: " 'expected-value)
      (show "  actual:   " 'actual-value)
      (show "  raised:   " 'actual-error))))

(define (test-on-bad-count-simple runner actual expected)
  (%count-result! runner 'fail)
  (%display-line "FAIL " (car (test-runner-group-stack runner)) ": expected " expected " tests, but there were " actual))

(define (test-on-bad-end-name-simple runner begin-name end-name)
  (error "test-end: the name is not that of the current group:" end-name begin-name))

(define (test-on-final-simple runner)
  (define (show label count) (when (> count 0) (%display-line label count)))
  (show "# of expected passes      " (test-runner-pass-count runner))
  (show "# of expected failures    " (test-runner-xfail-count runner))
  (show "# of unexpected successes " (test-runner-xpass-count runner))
  (show "# of unexpected failures  " (test-runner-fail-count runner))
  (show "# of skipped tests        " (test-runner-skip-count runner)))
