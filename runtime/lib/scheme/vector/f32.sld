;;; The name of (srfi 160 f32) in R7RS-large.

(define-library (scheme vector f32)
  (import (srfi 160 f32))
  (include-library-declarations "../../srfi/160/f32-exports.scm"))
