;;; SRFI 144: flonums.

(define-library (srfi 144)
  (import (scheme base) (tailwater primitives) (tailwater checks) (tailwater numbers))
  (include-library-declarations "144/exports.scm")
  (include "144/constants.scm"
           "144/flonums.scm"))
