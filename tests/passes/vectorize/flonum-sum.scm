;; A sum of flonums would round differently in lanes.
;; stdin: 64
;; stdout: 10000000000000000.0
;; absent: closures * in-lanes
(import (scheme base) (scheme read) (scheme write))
(let ((v (make-vector (read) 1.0)))
  (vector-set! v 0 1e16)
  (write (do ((i 0 (+ i 1)) (sum 0.0 (+ sum (vector-ref v i)))) ((= i (vector-length v)) sum))))
