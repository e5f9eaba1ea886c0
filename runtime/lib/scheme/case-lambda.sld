;;; Procedures with a clause for each number of arguments.

(define-library (scheme case-lambda)
  (import (tailwater core))
  (export case-lambda))
