;;; The error is reported at the call, though it is in tail position.
(import (scheme base) (scheme read))

(define (first-of a b) a)
(define (caller x)
  (first-of x))

(caller (read))
(caller (read))
