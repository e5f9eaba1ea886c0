;; A closure and a pair that callees only look at live in the frame.
;; flags: --disable inline,static-arguments,flatten,lambda-lifting,dispatch
;; stdin: 10000
;; stdout: 150015000
;; dynamic: allocated_bytes < 20000
;; needs: frames
(import (scheme base) (scheme read) (scheme write))
(define (total f tree)
  (cond ((pair? tree) (+ (total f (car tree)) (total f (cdr tree))))
        ((null? tree) 0)
        (else (f tree))))
(define n (if (read) 10000 0))
(write (do ((i 1 (+ i 1))
            (sum 0 (+ sum (total (lambda (x) (* x i)) (list 1 (if (< i 0) i 2))))))
           ((> i n) sum)))
