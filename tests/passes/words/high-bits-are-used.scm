;; A product that is masked in one place is whole in another.
;; stdin: 9223372036854775837
;; stdout: (841 72057594037927936)
;; absent: opt * w*
(import (scheme base) (scheme read) (scheme write) (srfi 151))
(let* ((x (exact (read))) (square (* x x)))
  (write (list (bitwise-and square #xFFFFFFFF) (arithmetic-shift square -70))))
