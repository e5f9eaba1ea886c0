;;; The name of SRFI 128 in R7RS-large.

(define-library (scheme comparator)
  (import (srfi 128))
  (include-library-declarations "../srfi/128/exports.scm"))
