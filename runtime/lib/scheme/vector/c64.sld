;;; The name of (srfi 160 c64) in R7RS-large.

(define-library (scheme vector c64)
  (import (srfi 160 c64))
  (include-library-declarations "../../srfi/160/c64-exports.scm"))
