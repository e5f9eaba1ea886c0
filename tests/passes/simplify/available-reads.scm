;; A second read of an element needs neither its checks nor its load.
;; stdin: #(4 5) 1
;; stdout: (5 5 5)
;; dynamic: bounds_checks = 1
;; needs: simplify,ranges
(import (scheme base) (scheme read) (scheme write))
(let* ((v (read)) (i (read)))
  (write (list (vector-ref v i) (vector-ref v i) (vector-ref v i))))
