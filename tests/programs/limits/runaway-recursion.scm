;; Recursion without end stops with a message, and earlier output is not lost.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define (descend n) (- (descend (+ n 1)) n))

(show 'before)
(show (descend 0))
