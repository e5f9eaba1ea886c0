;;; The name of (srfi 160 u8) in R7RS-large.

(define-library (scheme vector u8)
  (import (srfi 160 u8))
  (include-library-declarations "../../srfi/160/u8-exports.scm"))
