;; Closures that are made at run time cannot be told apart by comparing them with a constant.
;; stdin: (1 -2 3)
;; stdout: (11 -20 13)
;; dynamic: indirect_calls >= 3
(import (scheme base) (scheme read) (scheme write))
(define steps (map (lambda (n) (if (> n 0) (lambda (x) (+ x n)) (lambda (x) (* x n)))) (read)))
(write (map (lambda (step) (step 10)) steps))
