;;; SRFI 133: vectors.

(define-library (srfi 133)
  (import (scheme base) (srfi 1) (tailwater primitives) (tailwater checks))
  (include-library-declarations "133/exports.scm")
  (include "133/vectors.scm"))
