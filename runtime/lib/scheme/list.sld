;;; The name of SRFI 1 in R7RS-large.

(define-library (scheme list)
  (import (srfi 1))
  (include-library-declarations "../srfi/1/exports.scm"))
