;; The loop stops one short, so the last element is still exact.
;; stdin: 3
;; stdout: #(0.0 0.5 0)
;; absent: opt * flonum-vector
(import (scheme base) (scheme read) (scheme write))
(let* ((n (read)) (v (make-vector n 0)))
  (do ((i 0 (+ i 1))) ((= i (- n 1))) (vector-set! v i (* 0.5 (inexact i))))
  (write v))
