;;; Making complex numbers and taking them apart.

(define (make-rectangular x y)
  (if (%flonum? y)
      (%doubles->complex (%real->flonum x) y)
      (%reals->number x y)))

(define (make-polar radius turn)
  (let ((r (%real->flonum radius))
        (t (%real->flonum turn)))
    (if (or (eq? turn 0) (eq? radius 0))
        radius
        (%doubles->complex (* r (%fl-cos t)) (* r (%fl-sin t))))))

(define (real-part z)
  (if (%complex? z) (%complex-real z) (%checked-number z)))

(define (imag-part z)
  (if (%complex? z) (%complex-imaginary z) (begin (%checked-number z) 0)))

(define (magnitude z)
  (if (real? z) (abs z) (%complex-magnitude z)))

(define (angle z)
  (cond ((%flonum? z) (%fl-atan2 0.0 z))
        ((and (real? z) (>= z 0)) 0)
        (else (%real-atan2 (%complex-imaginary z) (%complex-real z)))))
