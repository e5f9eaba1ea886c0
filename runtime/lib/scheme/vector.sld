;;; The name of SRFI 133 in R7RS-large.

(define-library (scheme vector)
  (import (srfi 133))
  (include-library-declarations "../srfi/133/exports.scm"))
