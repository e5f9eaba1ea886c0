;;; SRFI 128: comparators.

(define-library (srfi 128)
  (import (scheme base) (scheme char) (scheme complex) (tailwater primitives) (tailwater checks)
          (tailwater hashing))
  (include-library-declarations "128/exports.scm")
  (include "128/comparators.scm"
           "128/default.scm"))
