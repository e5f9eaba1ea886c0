;; A parameter is constant although it is computed anew for each call.
;; stdin: 10
;; stdout: 165.0
;; absent: opt * 777
;; needs: constants
(import (scheme base) (scheme read) (scheme write))
(define (total n step)
  (cond ((= n 0) 0)
        ((> step 3.0) 777)
        (else (+ (* n step) (total (- n 1) (- 6.0 step))))))
(write (total (read) 3.0))
