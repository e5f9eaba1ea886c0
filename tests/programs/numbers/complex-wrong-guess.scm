;; Where a complex number is expected, every other kind still gets its own arithmetic.
(import (scheme base) (scheme complex) (scheme read) (scheme write))
(define one (read))
(define times (read))
(define (power z) (do ((i 1 (+ i 1)) (product z (* product z))) ((= i times) product)))
(write (map power (list 2 2.0 1/2 (make-rectangular one one) (make-rectangular 1.0 (inexact one)))))
(newline)
