;; Closures of one `lambda` are called directly, though they come out of a list.
;; stdin: (1 2 3)
;; stdout: (11 12 13)
;; dynamic: indirect_calls = 0
;; needs: direct-calls
(import (scheme base) (scheme read) (scheme write))
(define adders (map (lambda (n) (lambda (x) (+ x n))) (read)))
(write (map (lambda (add) (add 10)) adders))
