;;; Making complex numbers and taking them apart.

(define (make-rectangular x y)
  (if (or (%flonum? y) (and (%flonum? x) (not (eq? y 0))))
      (%flonums->complex (%real->flonum x) (%real->flonum y))
      (%reals->number x y)))

(define (make-polar radius turn)
  (let ((r (%real->flonum radius))
        (t (%real->flonum turn)))
    (if (or (eq? turn 0) (eq? radius 0))
        radius
        (%flonums->complex (* r (%fl-cos t)) (* r (%fl-sin t))))))

(define (real-part z)
  (cond ((%inexact-complex? z) (%inexact-real-part z))
        ((real? z) z)
        (else (%exact-real-part z))))

(define (imag-part z)
  (cond ((%inexact-complex? z) (%inexact-imaginary-part z))
        ((real? z) 0)
        (else (%exact-imaginary-part z))))

(define (magnitude z)
  (cond ((%inexact-complex? z) (%fl-hypot (%inexact-real-part z) (%inexact-imaginary-part z)))
        ((real? z) (abs z))
        (else (%complex-magnitude z))))

(define (angle z)
  (cond ((%flonum? z) (%fl-atan2 0.0 z))
        ((%inexact-complex? z) (%fl-atan2 (%inexact-imaginary-part z) (%inexact-real-part z)))
        ((and (real? z) (>= z 0)) 0)
        (else (%real-atan2 (%complex-imaginary z) (%complex-real z)))))
