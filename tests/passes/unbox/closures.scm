;; A closure holds a flonum that it captures as a bare double.
;; stdin: 1000
;; stdout: 499500.0
;; dynamic: allocated_bytes < 40000
;; needs: unbox
(import (scheme base) (scheme read) (scheme write))
(define (scaler x) (lambda (y) (* x y)))
(define n (if (read) 1000 0))
(define scalers (make-vector n #f))
(do ((i 0 (+ i 1))) ((= i n)) (vector-set! scalers i (scaler (* (inexact i) 1e-100))))
(write (do ((i 0 (+ i 1)) (sum 0.0 (+ sum ((vector-ref scalers i) 1e100)))) ((= i n) (round sum))))
