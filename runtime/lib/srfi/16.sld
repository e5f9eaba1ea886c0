;;; SRFI 16: procedures of several arities.

(define-library (srfi 16)
  (import (scheme case-lambda))
  (export case-lambda))
