;;; The name of (srfi 160 c128) in R7RS-large.

(define-library (scheme vector c128)
  (import (srfi 160 c128))
  (include-library-declarations "../../srfi/160/c128-exports.scm"))
