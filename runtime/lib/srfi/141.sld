;;; SRFI 141: integer division, with six ways to round.

(define-library (srfi 141)
  (import (scheme base))
  (include-library-declarations "141/exports.scm")
  (include "141/division.scm"))
