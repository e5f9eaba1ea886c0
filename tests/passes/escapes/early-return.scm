;; A continuation that only leaves a loop is never captured.
;; stdin: (1 3 -4 5)
;; stdout: -4
;; absent: closures * (capture
;; needs: escapes
(import (scheme base) (scheme read) (scheme write))
(define (first-negative numbers)
  (call/cc (lambda (return) (for-each (lambda (n) (when (< n 0) (return n))) numbers) #f)))
(write (first-negative (read)))
