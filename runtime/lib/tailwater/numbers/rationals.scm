;;; The parts of a rational, rounding, and the simplest rational in a range.

(define (numerator q)
  (cond ((exact-integer? q) q)
        ((%flonum? q) (%real->double (%exact-numerator (%flonum->exact q))))
        (else (%exact-numerator q))))

(define (denominator q)
  (cond ((exact-integer? q) 1)
        ((%flonum? q) (%real->double (%exact-denominator (%flonum->exact q))))
        (else (%exact-denominator q))))

;; `round-fraction` takes the numerator and denominator of a number that is not an integer.
(define-syntax %round-with
  (syntax-rules ()
    ((_ x round-flonum round-fraction)
     (cond ((%flonum? x) (round-flonum x))
           ((exact-integer? x) x)
           (else (round-fraction (%exact-numerator x) (%exact-denominator x)))))))

(define (floor x) (%round-with x %fl-floor %fraction-floor))
(define (ceiling x) (%round-with x %fl-ceiling %fraction-ceiling))
(define (truncate x) (%round-with x %fl-truncate quotient))
(define (round x) (%round-with x %fl-round %fraction-round))

(define (%fraction-floor n d)
  (if (< n 0) (- (quotient n d) 1) (quotient n d)))

(define (%fraction-ceiling n d)
  (if (< n 0) (quotient n d) (+ (quotient n d) 1)))

;; In lowest terms, only a fraction with the denominator 2 is a tie.
(define (%fraction-round n d)
  (let ((below (%fraction-floor n d)))
    (if (if (eq? d 2) (odd? below) (> (* 2 (modulo n d)) d))
        (+ below 1)
        below)))

(define (rationalize x tolerance)
  (let ((x (%checked-real x))
        (tolerance (abs (%checked-real tolerance))))
    (cond ((and (exact? x) (exact? tolerance)) (%simplest-rational (- x tolerance) (+ x tolerance)))
          ((and (finite? x) (finite? tolerance)) (inexact (rationalize (exact x) (exact tolerance))))
          ((finite? tolerance) x)
          ((and (finite? x) (infinite? tolerance)) 0.0)
          (else +nan.0))))

;; The answer shares the continued fraction of both bounds for as long as they agree.
(define (%simplest-rational low high)
  (cond ((negative? high) (- (%simplest-rational (- high) (- low))))
        ((not (positive? low)) 0)
        ((<= (ceiling low) high) (ceiling low))
        (else (let ((whole (floor low)))
                (+ whole (/ (%simplest-rational (/ (- high whole)) (/ (- low whole)))))))))
