(define-library (scheme complex)
  (import (tailwater numbers))
  (export angle imag-part magnitude make-polar make-rectangular real-part))
