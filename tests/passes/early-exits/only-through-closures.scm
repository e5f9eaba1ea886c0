;; A continuation closure is not split, although it is part of a recursion and starts with a guard.
;; stdin: 20 1
;; stdout: 6765
;; absent: opt * (tail (lambda.
(import (scheme base) (scheme read) (scheme write))
(define (count n step k)
  (if (< n 2)
      (k n)
      (count (- n 1) step (lambda (a) (count (- n (+ step 1)) step (lambda (b) (k (+ a b))))))))
(let* ((n (read)) (step (read))) (count n step write))
