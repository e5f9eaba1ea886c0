;;; The name of (srfi 160 s64) in R7RS-large.

(define-library (scheme vector s64)
  (import (srfi 160 s64))
  (include-library-declarations "../../srfi/160/s64-exports.scm"))
