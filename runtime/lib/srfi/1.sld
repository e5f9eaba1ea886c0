;;; SRFI 1: lists.

(define-library (srfi 1)
  (import (scheme base) (scheme cxr) (tailwater primitives) (tailwater checks))
  (include-library-declarations "1/exports.scm")
  (include "1/structure.scm"
           "1/folds.scm"
           "1/searches.scm"
           "1/sets.scm"))
