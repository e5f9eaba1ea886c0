;; Constants are propagated and folded.
;; stdin: (5)
;; stdout: (42 5 5)
;; present: opt * 42
;; absent: opt * (* 6
;; needs: simplify,ranges,binding-time,constants
(import (scheme base) (scheme read) (scheme write))
(let* ((six 6) (pair (read)))
  (write (list (* six 7) (car pair) (car pair))))
