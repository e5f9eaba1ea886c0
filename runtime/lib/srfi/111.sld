;;; SRFI 111: boxes.

(define-library (srfi 111)
  (import (scheme base))
  (include-library-declarations "111/exports.scm")
  (include "111/boxes.scm"))
