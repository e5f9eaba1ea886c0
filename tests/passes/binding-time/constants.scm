;; Constants that take calls, loops and bignums to compute are known to the code that uses them.
;; stdin: 123456789012
;; stdout: (456788151 5050 6765 1/3 -100)
;; present: opt * 1000000007
;; present: opt * 5050
;; present: opt * 6765
;; needs: binding-time
(import (scheme base) (scheme read) (scheme write))
(define (fibonacci n) (if (< n 2) n (+ (fibonacci (- n 1)) (fibonacci (- n 2)))))
(define modulus (+ (quotient (expt 10 29) (expt 10 20)) 7))
(define triangle (do ((i 1 (+ i 1)) (sum 0 (+ sum i))) ((> i 100) sum)))
(define twentieth (let loop ((n 20) (a 0) (b 1)) (if (= n 0) a (loop (- n 1) b (+ a b)))))
(write (list (modulo (read) modulus) triangle twentieth (/ (fibonacci 2) (fibonacci 4)) (modulo (expt 10 20) -101)))
