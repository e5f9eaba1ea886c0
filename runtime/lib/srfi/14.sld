;;; SRFI 14: sets of characters.

(define-library (srfi 14)
  (import (scheme base) (scheme char) (tailwater primitives) (tailwater checks) (tailwater hashing))
  (include-library-declarations "14/exports.scm")
  (include "14/boundaries.scm"
           "14/sets.scm"
           "14/standard.scm"))
