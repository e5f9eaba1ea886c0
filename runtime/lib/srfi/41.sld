;;; SRFI 41: streams.

(define-library (srfi 41)
  (import (scheme base) (scheme lazy) (tailwater primitives) (tailwater checks))
  (include-library-declarations "41/exports.scm")
  (include "41/primitive.scm"
           "41/derived.scm"))
