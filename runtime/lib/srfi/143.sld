;;; SRFI 143: fixnums.

(define-library (srfi 143)
  (import (scheme base) (srfi 141) (srfi 151) (tailwater primitives) (tailwater checks))
  (include-library-declarations "143/exports.scm")
  (include "143/fixnums.scm"))
