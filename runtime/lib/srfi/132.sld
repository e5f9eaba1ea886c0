;;; SRFI 132: sorting.

(define-library (srfi 132)
  (import (scheme base) (srfi 1) (srfi 133) (tailwater primitives) (tailwater checks))
  (include-library-declarations "132/exports.scm")
  (include "132/sorting.scm"))
