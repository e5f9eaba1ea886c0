;;; SRFI 151: bitwise operations.

(define-library (srfi 151)
  (import (scheme base) (tailwater primitives) (tailwater checks))
  (include-library-declarations "151/exports.scm")
  (include "151/bitwise.scm"))
