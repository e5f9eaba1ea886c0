;; Procedures that leave only by a continuation still call each other in constant space.
;; flags: --disable contify,inline
;; stdin: 30000000
;; stdout: left
;; present: closures ping (tail (pong
(import (scheme base) (scheme read) (scheme write))
(define (ping n leave) (when (= n 0) (leave 'left)) (pong (- n 1) leave))
(define (pong n leave) (when (= n 0) (leave 'left)) (ping (- n 1) leave))
(write (call/cc (lambda (leave) (ping (read) leave))))
