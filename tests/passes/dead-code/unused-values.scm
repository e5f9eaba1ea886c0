;; An accumulator that nothing reads is not built, nor is a global that nothing reads.
;; stdin: 1000
;; stdout: done
;; absent: opt * (cons
;; absent: opt * (vector
;; needs: dead-code
(import (scheme base) (scheme read) (scheme write))
(define unread #f)
(define (spin n unused)
  (set! unread (vector n n))
  (if (= n 0) 'done (spin (- n 1) (cons n unused))))
(write (spin (read) '()))
