;; A chain of objects in frames holds heap data that collections move.
;; flags: --disable inline,contify,unroll,early-exits,versions
;; stdin: 100000
;; stdout: 987789
;; dynamic: allocated_bytes < 3500000
;; needs: frames
(import (scheme base) (scheme read) (scheme write))
(define (look-up environment depth)
  (if (= depth 0) (car environment) (look-up (cdr environment) (- depth 1))))
(define (descend n environment)
  (if (= n 0)
      (string->number (look-up environment 9999))
      (let* ((own (number->string n)) (below (descend (- n 1) (cons own environment))))
        (+ below (string-length own) (if (null? environment) 0 (string-length (car environment)))))))
(write (descend (read) '()))
