;;; SRFI 31: expressions that refer to their own value.

(define-library (srfi 31)
  (import (scheme base))
  (export rec)
  (begin
    (define-syntax rec
      (syntax-rules ()
        ((_ (name . formals) . body) (rec name (lambda formals . body)))
        ((_ name value) (let () (define name value) name))))))
