;;; The name of (srfi 160 u16) in R7RS-large.

(define-library (scheme vector u16)
  (import (srfi 160 u16))
  (include-library-declarations "../../srfi/160/u16-exports.scm"))
