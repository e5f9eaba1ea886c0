;;; Arithmetic that accepts only flonums, and gives a NaN where the generic kind gives a complex number.

(define (flonum? x) (%flonum? x))

(define (flonum z) (if (%complex? z) +nan.0 (%real->flonum z)))

(define-syntax %checked-flonum
  (syntax-rules ()
    ((_ x) (if (%flonum? x) x (%fail-type "expected a flonum, got" x)))))

(define-syntax %define-on-flonums
  (syntax-rules ()
    ((_ (name x ...) result)
     (define (name x ...) (let* ((x (%checked-flonum x)) ...) result)))))

;; Each row names a procedure, then the function of the C library that does its work.
(define-syntax %define-from-c
  (syntax-rules ()
    ((_ parameters (name routine) ...)
     (begin (define (name . parameters) (%runtime routine . parameters))
            ...))))

(%define-from-c (x)
  (flexp exp) (flexp2 exp2) (flexp-1 expm1) (flcbrt cbrt) (flexponent logb)
  (fllog log) (fllog1+ log1p) (fllog2 log2) (fllog10 log10)
  (flsin sin) (flcos cos) (fltan tan) (flasin asin) (flacos acos)
  (flsinh sinh) (flcosh cosh) (fltanh tanh) (flasinh asinh) (flacosh acosh) (flatanh atanh)
  (flgamma tgamma) (flerf erf) (flerfc erfc))

(%define-from-c (x y)
  (fladjacent nextafter) (flposdiff fdim) (flhypot hypot) (flexpt pow) (flremainder fmod))

(%define-from-c (x y z)
  (fl+* fma))

(define (make-flonum x exponent) (%runtime tw_scale_double x exponent))
(define (flfirst-bessel order x) (%runtime tw_first_bessel order x))
(define (flsecond-bessel order x) (%runtime tw_second_bessel order x))

(define flatan
  (case-lambda
    ((x) (%fl-atan x))
    ((y x) (%fl-atan2 y x))))

(%define-on-flonums (make-fllog-base base)
  (cond ((= base 2.0) fllog2)
        ((= base 10.0) fllog10)
        (else (let ((scale (fllog base))) (lambda (x) (/ (fllog x) scale))))))

(%define-on-flonums (flloggamma x)
  (values (%runtime lgamma x)
          (if (or (eqv? x -0.0) (and (< x 0.0) (flfinite? x) (odd? (floor x)))) -1.0 1.0)))

(%define-on-flonums (flinteger-fraction x)
  (values (truncate x) (flcopysign (if (flinfinite? x) 0.0 (- x (truncate x))) x)))

(%define-on-flonums (flinteger-exponent x)
  (cond ((= x 0.0) fl-integer-exponent-zero)
        ((flfinite? x) (%flonum->fixnum (flexponent x)))
        (else fl-integer-exponent-nan)))

(%define-on-flonums (flnormalized-fraction-exponent x)
  (let ((exponent (if (and (flfinite? x) (not (= x 0.0))) (+ (flinteger-exponent x) 1) 0)))
    (values (make-flonum x (- exponent)) exponent)))

(%define-on-flonums (flsgn x) (flcopysign 1.0 x))
(%define-on-flonums (flsign-bit x) (if (< (flsgn x) 0.0) 1 0))

(%define-comparison (fl=? x y) (= (%checked-flonum x) (%checked-flonum y)))
(%define-comparison (fl<? x y) (< (%checked-flonum x) (%checked-flonum y)))
(%define-comparison (fl>? x y) (> (%checked-flonum x) (%checked-flonum y)))
(%define-comparison (fl<=? x y) (<= (%checked-flonum x) (%checked-flonum y)))
(%define-comparison (fl>=? x y) (>= (%checked-flonum x) (%checked-flonum y)))

(%define-on-flonums (flunordered? x y) (or (nan? x) (nan? y)))
(%define-on-flonums (flinteger? x) (integer? x))
(%define-on-flonums (flzero? x) (= x 0.0))
(%define-on-flonums (flpositive? x) (> x 0.0))
(%define-on-flonums (flnegative? x) (< x 0.0))
(%define-on-flonums (flodd? x) (odd? x))
(%define-on-flonums (fleven? x) (even? x))
(%define-on-flonums (flfinite? x) (%fl-finite? x))
(%define-on-flonums (flinfinite? x) (= (%fl-abs x) +inf.0))
(%define-on-flonums (flnan? x) (not (= x x)))

(define %least-normal-flonum 2.2250738585072014e-308)

(%define-on-flonums (flnormalized? x) (and (>= (%fl-abs x) %least-normal-flonum) (flfinite? x)))
(%define-on-flonums (fldenormalized? x) (and (< (%fl-abs x) %least-normal-flonum) (not (= x 0.0))))

;; `clause` gives the meaning of a call with fewer than two arguments.
(define-syntax %flonum-operator
  (syntax-rules ()
    ((_ name (x y) result clause ...)
     (case-lambda
       ((x y) (let* ((x (%checked-flonum x)) (y (%checked-flonum y))) result))
       ((x y z) (name (name x y) z))
       clause ...
       ((x . rest) (%fold-arguments name (%checked-flonum x) rest))))))

(define fl+ (%flonum-operator fl+ (x y) (+ x y) (() 0.0)))
(define fl* (%flonum-operator fl* (x y) (* x y) (() 1.0)))
(define fl- (%flonum-operator fl- (x y) (- x y) ((x) (%fl-negate x))))
(define fl/ (%flonum-operator fl/ (x y) (/ x y) ((x) (/ 1.0 (%checked-flonum x)))))

;; As in C, and unlike `max` and `min`, these two pass over a NaN.
(define flmax (%flonum-operator flmax (x y) (if (or (> y x) (flnan? x)) y x) (() -inf.0)))
(define flmin (%flonum-operator flmin (x y) (if (or (< y x) (flnan? x)) y x) (() +inf.0)))

(define (flcopysign x y) (%fl-copy-sign x y))
(define (flabs x) (%fl-abs x))
(define (flsqrt x) (%fl-sqrt x))
(define (flfloor x) (%fl-floor x))
(define (flceiling x) (%fl-ceiling x))
(define (flround x) (%fl-round x))
(define (fltruncate x) (%fl-truncate x))

(%define-on-flonums (flsquare x) (* x x))
(%define-on-flonums (flabsdiff x y) (%fl-abs (- x y)))
(%define-on-flonums (flnumerator x) (if (and (flfinite? x) (not (= x 0.0))) (numerator x) x))
(%define-on-flonums (fldenominator x) (cond ((flfinite? x) (denominator x)) ((flnan? x) x) (else 1.0)))

;; Taking the remainder away first keeps a quotient just below an integer from rounding up to it.
(%define-on-flonums (flquotient x y)
  (let ((rest (flremainder x y)))
    (if (flnan? rest) (/ x y) (%fl-round (/ (- x rest) y)))))

(%define-on-flonums (flremquo x y)
  (let ((rest (%runtime remainder x y)))
    (values rest (if (and (flfinite? rest) (flfinite? y)) (round (/ (exact x) (exact y))) 0))))
