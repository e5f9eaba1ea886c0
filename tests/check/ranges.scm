; Constant indices, divisors and variables that have no value yet.
(define (make-triple) (make-vector 3 0))
(define (third v) (vector-ref v 3)) ; warning: gets the index 3, but the length is 3
(display (third (make-triple)))
;;; A string.
(define digits "0123456789")
(display (string-ref digits 10)) ; warning: gets the index 10, but the length is 10
;;; A position that stands for "none".
(define (at v position) (vector-ref v position))
(display (at (vector 1 2) 0))
(display (at (vector 1 2) -1)) ; warning: the index -1
;;; A count that is never raised.
(define count 0)
(define (mean sum) (/ sum count)) ; warning: `/` gets the divisor 0
(display (mean 10))
;;; A definition comes too late.
(define (circle-area r) (* pi r r)) ; warning: `pi`: used before it is initialized
(define unit-area (circle-area 1))
(define pi 3.14159)
(display unit-area)
;;; The same in a body.
(define (f)
  (define total (+ base 1)) ; warning: `base`: used before it is initialized
  (define base (read))
  total)
(display (f))
