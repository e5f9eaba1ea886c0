;;; The name of (srfi 160 s16) in R7RS-large.

(define-library (scheme vector s16)
  (import (srfi 160 s16))
  (include-library-declarations "../../srfi/160/s16-exports.scm"))
