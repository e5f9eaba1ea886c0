;; Each use of `map` gets its own loop, with the procedure inside it and no closure.
;; stdin: (1 2 3) 10
;; stdout: ((11 12 13) (10 20 30))
;; dynamic: closures_allocated = 0
;; dynamic: indirect_calls = 0
;; needs: inline
(import (scheme base) (scheme read) (scheme write))
(let* ((items (read)) (n (read)))
  (write (list (map (lambda (x) (+ x n)) items) (map (lambda (x) (* x n)) items))))
