;;; The name of (srfi 160 f64) in R7RS-large.

(define-library (scheme vector f64)
  (import (srfi 160 f64))
  (include-library-declarations "../../srfi/160/f64-exports.scm"))
