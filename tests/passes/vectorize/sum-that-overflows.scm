;; Lanes give up on large addends, and the sum goes on as a bignum.
;; stdin: 40 1152921504606846975
;; stdout: (780 2305843009213694690)
;; present: closures * in-lanes
(import (scheme base) (scheme read) (scheme write))
(define (sum v)
  (do ((i 0 (+ i 1)) (total 0 (+ total (vector-ref v i)))) ((= i (vector-length v)) total)))
(let* ((n (read)) (large (read)) (v (make-vector n 0)))
  (do ((i 0 (+ i 1))) ((= i n)) (vector-set! v i i))
  (let ((small (sum v)))
    (vector-set! v 19 large)
    (vector-set! v 21 large)
    (write (list small (sum v)))))
