;; A call of a known procedure with the wrong number of arguments still fails when it runs.
;; stdin: (1 2 3)
;; stdout: before
;; exit: 70
;; dynamic: arity_checks > 0
(import (scheme base) (scheme read) (scheme write))
(define adders (map (lambda (n) (lambda (x) (+ x n))) (read)))
(display "before")
(write (map (lambda (add) (add 10 20)) adders))
