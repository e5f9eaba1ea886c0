;;; The name of (srfi 160 u32) in R7RS-large.

(define-library (scheme vector u32)
  (import (srfi 160 u32))
  (include-library-declarations "../../srfi/160/u32-exports.scm"))
