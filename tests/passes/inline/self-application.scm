;; Inlining stops, though this procedure could be copied into itself for ever.
;; stdin: 5
;; stdout: 120
;; present: opt * (define (
(import (scheme base) (scheme read) (scheme write))
(define (step self n) (if (= n 0) 1 (* n (self self (- n 1)))))
(write (step step (read)))
