;; A procedure that is only called by name takes a bare double.
;; flags: --disable inline,contify,unroll,early-exits
;; stdin: 3
;; stdout: 8.0
;; present: closures * x:double
;; needs: entries
(import (scheme base) (scheme read) (scheme write))
(define (doubled x n) (if (= n 0) x (+ (doubled x (- n 1)) (doubled x (- n 1)))))
(write (doubled (if (read) 1.0 2.0) 3))
