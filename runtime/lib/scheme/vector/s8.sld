;;; The name of (srfi 160 s8) in R7RS-large.

(define-library (scheme vector s8)
  (import (srfi 160 s8))
  (include-library-declarations "../../srfi/160/s8-exports.scm"))
