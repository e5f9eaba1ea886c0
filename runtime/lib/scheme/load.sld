;;; `load`: evaluates the forms of a file, one after another.

(define-library (scheme load)
  (import (scheme base) (scheme case-lambda) (scheme eval) (scheme file) (scheme read) (scheme repl))
  (export load)
  (begin
    ;; The whole file is read first, so that a continuation may come back into it after it is closed.
    (define load
      (case-lambda
        ((path) (load path (interaction-environment)))
        ((path environment)
         (unless (%environment? environment) (%fail-type "expected an environment, got" environment))
         (for-each (lambda (form) (eval form environment))
                   (call-with-port (%open-file load path #f #f)
                                   (lambda (port)
                                     (let loop ((forms '()))
                                       (let ((form (read port)))
                                         (if (eof-object? form) (reverse forms) (loop (cons form forms)))))))))))))
