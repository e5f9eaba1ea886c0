;; A product that is only reduced needs no bignum.
;; stdin: 1000 1000000000039
;; stdout: (3366742873 830809414606 -1479089448)
;; dynamic: allocated_bytes < 2000
;; needs: modular
(import (scheme base) (scheme read) (scheme write))
(define n (read))
(define m (read))
(define (repeat step x) (do ((i 0 (+ i 1)) (x x (step x))) ((= i n) x)))
(write (list (repeat (lambda (x) (modulo (+ (* x 1103515245) 12345) 4294967296)) 1)
             (repeat (lambda (x) (modulo (* x x) m)) 3)
             (repeat (lambda (x) (remainder (* 1103515245 x) 2147483647)) -1)))
