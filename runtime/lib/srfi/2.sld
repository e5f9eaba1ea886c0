;;; SRFI 2: `and` with bindings.

(define-library (srfi 2)
  (import (scheme base))
  (export and-let*)
  (begin
    (define-syntax and-let*
      (syntax-rules ()
        ((_ ()) #t)
        ((_ () . body) (let () . body))
        ((_ ((name test))) test)
        ((_ ((test))) test)
        ((_ (name)) name)
        ((_ ((name test) . clauses) . body) (let ((name test)) (and name (and-let* clauses . body))))
        ((_ ((test) . clauses) . body) (and test (and-let* clauses . body)))
        ((_ (name . clauses) . body) (and name (and-let* clauses . body)))))))
