;;; The name of SRFI 141 in R7RS-large.

(define-library (scheme division)
  (import (srfi 141))
  (include-library-declarations "../srfi/141/exports.scm"))
