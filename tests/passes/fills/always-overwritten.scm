;; The first value of each element is never read, so it does not spoil the vector's type.
;; stdin: 1000
;; stdout: 249750.0
;; present: opt * flonum-vector-ref
;; needs: fills
(import (scheme base) (scheme read) (scheme write))
(let* ((n (read)) (v (make-vector n 0)))
  (do ((i 0 (+ i 1))) ((= i n)) (vector-set! v i (* 0.5 (inexact i))))
  (write (do ((i 0 (+ i 1)) (sum 0.0 (+ sum (vector-ref v i)))) ((= i n) sum))))
