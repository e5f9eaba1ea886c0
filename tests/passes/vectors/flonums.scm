;; The elements are bare doubles, though the vector starts as #f, and `write` and `equal?` still see flonums.
;; stdin: 3
;; stdout: (#(1.0e300 2.0e300 3.0e300) #t #f)
;; present: opt * flonum-vector-set!
;; needs: vectors
(import (scheme base) (scheme read) (scheme write))
(define (table n)
  (let ((v (make-vector n #f)))
    (do ((i 0 (+ i 1))) ((= i n) v)
      (vector-set! v i (* 1e300 (inexact (+ i 1)))))))
(define v (table (read)))
(write (list v (equal? v '#(1e300 2e300 3e300)) (equal? v '#(1e300 2e300 3))))
