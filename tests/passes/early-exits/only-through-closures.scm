;; A continuation closure is not split, although it is part of a recursion and starts with a guard.
;; stdin: 20
;; stdout: 6765
;; absent: opt * (tail (lambda.
(import (scheme base) (scheme read) (scheme write))
(define (fibonacci n k)
  (if (< n 2)
      (k n)
      (fibonacci (- n 1) (lambda (a) (fibonacci (- n 2) (lambda (b) (k (+ a b))))))))
(fibonacci (read) write)
