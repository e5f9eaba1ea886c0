(define-library (scheme inexact)
  (import (tailwater numbers))
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))
