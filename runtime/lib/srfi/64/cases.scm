;;; Single tests. Each form expands to one call, so that a suite of thousands compiles quickly.

;; `passes?` runs the test, given the runner in which to note what it found.
(define (%run-test name form position passes?)
  (let ((runner (test-runner-get)))
    (test-result-clear runner)
    (%set-test-name! runner name)
    (test-result-set! runner 'source-form form)
    (when position
      (test-result-set! runner 'source-file (%runtime tw_position_file position))
      (test-result-set! runner 'source-line (%runtime tw_position_line position)))
    (let* ((skipped? (%some-specifier-matches? (%specifiers-to-skip runner) runner))
           (chosen? (%every-specifier-matches? (%specifiers-to-run runner) runner))
           (forecast (cond ((or skipped? (not chosen?)) 'skip)
                           ((%some-specifier-matches? (%specifiers-to-fail runner) runner) 'xfail)
                           (else #f))))
      (when forecast (test-result-set! runner 'result-kind forecast))
      ((test-runner-on-test-begin runner) runner)
      (let ((kind (cond ((eq? forecast 'skip) 'skip)
                        ((guard (raised (#t (test-result-set! runner 'actual-error raised) #f)) (passes? runner))
                         (if forecast 'xpass 'pass))
                        (else (or forecast 'fail)))))
        (test-result-set! runner 'result-kind kind)
        (%count-result! runner kind)
        (%count-in-group! runner)
        ((test-runner-on-test-end runner) runner)))))

(define (%note-result runner property thunk)
  (let ((value (thunk)))
    (test-result-set! runner property value)
    value))

(define (%test-truth name form position actual)
  (%run-test name form position (lambda (runner) (%note-result runner 'actual-value actual))))

(define (%test-comparison name form position same? expected actual)
  (%run-test name form position
             (lambda (runner)
               (let ((expected (%note-result runner 'expected-value expected)))
                 (same? expected (%note-result runner 'actual-value actual))))))

;; A type that is a procedure must hold of what is raised. Any other accepts everything.
(define (%test-raising name form position type actual)
  (%run-test name form position
             (lambda (runner)
               (test-result-set! runner 'expected-error type)
               (guard (raised (#t (test-result-set! runner 'actual-error raised)
                                  (or (not (procedure? type)) (type raised))))
                 (%note-result runner 'actual-value actual)
                 #f))))

;; The position is asked for in the program's own frame, which a tail call would give up.
(define-syntax %test-case
  (syntax-rules ()
    ((_ run name form argument ...) (run name 'form (%test-position) argument ...))))

;; Evaluated code can call a procedure, but not the runtime.
(define (%test-position) (%user-position))

(define-syntax test-assert
  (syntax-rules ()
    ((_ actual) (test-assert "" actual))
    ((_ name actual) (%test-case %test-truth name actual (lambda () actual)))))

(define-syntax %test-with
  (syntax-rules ()
    ((_ same? expected actual) (%test-with same? "" expected actual))
    ((_ same? name expected actual)
     (%test-case %test-comparison name actual same? (lambda () expected) (lambda () actual)))))

(define-syntax test-eq (syntax-rules () ((_ operand ...) (%test-with eq? operand ...))))
(define-syntax test-eqv (syntax-rules () ((_ operand ...) (%test-with eqv? operand ...))))
(define-syntax test-equal (syntax-rules () ((_ operand ...) (%test-with equal? operand ...))))

(define-syntax test-approximate
  (syntax-rules ()
    ((_ operand ... tolerance)
     (%test-with (lambda (expected actual) (%approximately? expected actual tolerance)) operand ...))))

(define (%approximately? expected actual tolerance) (<= (- expected tolerance) actual (+ expected tolerance)))

;; The SRFI makes a lone first operand the type, but suites often give a name there.
(define-syntax test-error
  (syntax-rules ()
    ((_ actual) (test-error "" #t actual))
    ((_ first actual)
     (let ((given first)) (test-error (if (string? given) given "") (or (string? given) given) actual)))
    ((_ name type actual) (%test-case %test-raising name actual type (lambda () actual)))))

(define (test-read-eval-string text)
  (let* ((port (open-input-string text)) (form (read port)))
    (when (or (eof-object? form) (not (eof-object? (read-char port))))
      (%fail-type "expected one datum and nothing more, got" text))
    (eval form (interaction-environment))))
