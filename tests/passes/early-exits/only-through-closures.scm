;; A continuation closure is not split, although it is part of a recursion and starts with a guard.
;; flags: --disable dispatch
;; stdin: 20 10
;; stdout: 25
;; absent: opt * (tail (lambda.
(import (scheme base) (scheme read) (scheme write))
(define (race ahead behind k)
  (if (< behind ahead)
      (race (- ahead 2) behind
            (lambda (a)
              (race (- behind 1) ahead (lambda (b) (race (- ahead 4) behind (lambda (c) (k (+ a b c))))))))
      (k 1)))
(let* ((ahead (read)) (behind (read))) (race ahead behind write))
