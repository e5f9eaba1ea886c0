;; Inexact complex arguments and results of direct calls travel as two doubles.
;; stdin: 12
;; stdout: 4096.0+2048.0i
;; dynamic: allocated_bytes < 10000
;; needs: complex
(import (scheme base) (scheme complex) (scheme read) (scheme write))
(define (grow z n) (if (= n 0) z (+ (grow z (- n 1)) (grow (* z 1.0) (- n 1)))))
(write (grow (make-rectangular 1.0 0.5) (read)))
