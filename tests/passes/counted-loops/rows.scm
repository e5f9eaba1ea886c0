;; The indices of a row of a flat matrix are tested once for the row.
;; stdin: 100 10000
;; stdout: 100
;; dynamic: bounds_checks < 1000
;; needs: counted-loops
(import (scheme base) (scheme read) (scheme write))
(let* ((n (read)) (grid (make-vector (read) 1)))
  (do ((i 1 (+ i 1))) ((>= i n))
    (do ((j (- n 1) (- j 1))) ((< j 1))
      (vector-set! grid (+ (* i n) j)
                   (remainder (+ (vector-ref grid (+ (* (- i 1) n) j)) (vector-ref grid (+ (* i n) j -1))) 1009))))
  (write (vector-ref grid (- (* n n) 1))))
