;;; SRFI 125: hash tables with comparators. They are the tables of SRFI 69.

(define-library (srfi 125)
  (import (scheme base) (scheme char) (srfi 69) (srfi 128) (tailwater primitives) (tailwater checks)
          (tailwater hashing))
  (include-library-declarations "125/exports.scm")
  (include "125/tables.scm"))
