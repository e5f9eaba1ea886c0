;; A parameter that starts as a constant and then changes is no constant.
;; stdin: 10
;; stdout: 797.0
;; present: opt * 777
(import (scheme base) (scheme read) (scheme write))
(define (total n step)
  (cond ((= n 0) 0)
        ((> step 3.0) 777)
        (else (+ (* n step) (total (- n 1) (- 6.0 step))))))
(write (total (read) 2.0))
