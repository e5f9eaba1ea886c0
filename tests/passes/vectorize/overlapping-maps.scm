;; A map within one vector gives the same at every distance between what it loads and what it stores.
;; stdin: 24
;; stdout: (8100 8100 8100 8100 12100 11602 11123 10694 10319)
;; present: closures * in-lanes
;; needs: vectorize
(import (scheme base) (scheme read) (scheme write))
(define n (read))
(define (shifted-sum distance)
  (let ((v (make-vector (+ n 12) 1.0)))
    (do ((i 6 (+ i 1))) ((>= i n))
      (vector-set! v (+ i distance) (+ (* 0.5 (vector-ref v i)) 3.0)))
    (do ((i 0 (+ i 1)) (sum 0.0 (+ sum (vector-ref v i)))) ((= i (vector-length v)) (exact (round (* 100 sum)))))))
(write (map shifted-sum '(-5 -4 -1 0 1 2 3 4 5)))
