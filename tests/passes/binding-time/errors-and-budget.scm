;; Static code that fails does so when it runs, and the compiler gives up on code that never ends.
;; stdin: #f
;; stdout: before
;; exit: 70
;; present: opt * quotient
(import (scheme base) (scheme read) (scheme write))
(define (forever n) (+ 1 (forever (* n 3))))
(define (reciprocals n) (+ (quotient 100 n) (reciprocals (- n 1))))
(when (read) (write (list (forever 2) (expt 7 (expt 10 12)) (let spin ((n 0)) (spin (+ n 1))))))
(display "before")
(write (reciprocals 5))
