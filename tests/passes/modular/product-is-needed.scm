;; A product with another use is made.
;; stdin: 1152921504606846975
;; stdout: (625 1329227995784915870597964051066650625)
;; absent: opt * tw_product
(import (scheme base) (scheme read) (scheme write))
(let* ((x (read)) (square (* x x)))
  (write (list (modulo square 1000) square)))
