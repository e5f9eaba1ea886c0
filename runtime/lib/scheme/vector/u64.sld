;;; The name of (srfi 160 u64) in R7RS-large.

(define-library (scheme vector u64)
  (import (srfi 160 u64))
  (include-library-declarations "../../srfi/160/u64-exports.scm"))
