;;; A copy at each of many calls would make the procedure too large, so it keeps its one subtraction.
;; flags: --disable early-exits,versions
;; stdin: 2
;; stdout: 100
;; static: overflow_checks <= 10
(define (leaves n)
  (if (<= n 0)
      1
      (let ((m (- n 1)))
        (+ (leaves m) (leaves m) (leaves m) (leaves m) (leaves m)
           (leaves m) (leaves m) (leaves m) (leaves m) (leaves m)))))
(write (leaves (read)))
