;; `(check expression => expected ...)` compares the written forms of the expression's values with those
;; of the unevaluated data, so that exactness and the sign of zero count. `fails` expects an error.
;; Only a mismatch prints; `(report)` prints how many checks ran.

(define checks-run 0)

(define (written object)
  (let ((port (open-output-string)))
    (write object port)
    (get-output-string port)))

(define (run-check source thunk expected)
  (let ((found (guard (condition ((error-object? condition) '(fails))) (call-with-values thunk list))))
    (set! checks-run (+ checks-run 1))
    (unless (string=? (written found) (written expected))
      (write (list source 'gave found 'not expected))
      (newline))))

(define-syntax check
  (syntax-rules (=>)
    ((_ expression => expected ...) (run-check 'expression (lambda () expression) '(expected ...)))))

(define (near? a b) (<= (magnitude (- a b)) (* 1e-13 (magnitude b))))

(define (report)
  (write checks-run)
  (write-string " checks\n"))
