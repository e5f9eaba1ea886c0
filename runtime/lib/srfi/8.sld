;;; SRFI 8: binding the values of one expression.

(define-library (srfi 8)
  (import (scheme base))
  (export receive)
  (begin
    (define-syntax receive
      (syntax-rules ()
        ((_ formals producer . body) (let-values ((formals producer)) . body))))))
