;; Where the test before the loop fails, the error still comes on its own turn, after the earlier stores.
;; stdin: 7 10 2
;; stdout: ((8) #(0 x 2 x 4 x 6))
;; present: opt * known-below
(import (scheme base) (scheme read) (scheme write))
(define (number! v n step)
  (do ((i 0 (+ i step))) ((>= i n)) (vector-set! v i i)))
(let* ((v (make-vector (read) 'x)) (n (read)) (step (read)))
  (write (list (guard (e (#t (error-object-irritants e))) (number! v n step)) v)))
