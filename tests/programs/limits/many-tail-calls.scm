;; Any number of tail calls between two procedures fits in the smallest stack and heap.
(import (scheme base) (scheme read) (scheme write))

(define (show value) (write value) (newline))

(define (ping n) (if (eq? n 0) 'ping (pong (- n 1))))
(define (pong n) (if (eq? n 0) 'pong (ping (- n 1))))

(show (ping (read)))
