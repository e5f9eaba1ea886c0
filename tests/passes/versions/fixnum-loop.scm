;; Numbers from the input are tested once, before the loop that computes with them.
;; stdin: 3 10000
;; stdout: 149985000
;; dynamic: type_checks < 100
;; needs: versions
(import (scheme base) (scheme read) (scheme write))
(let* ((step (read)) (turns (read)))
  (write (do ((left turns (- left 1)) (x 0 (+ x step)) (sum 0 (+ sum x))) ((<= left 0) sum))))
