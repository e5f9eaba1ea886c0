;;; The name of (srfi 160 s32) in R7RS-large.

(define-library (scheme vector s32)
  (import (srfi 160 s32))
  (include-library-declarations "../../srfi/160/s32-exports.scm"))
