;;; The name of (srfi 160 base) in R7RS-large.

(define-library (scheme vector base)
  (import (srfi 160 base))
  (include-library-declarations "../../srfi/160/base-exports.scm"))
