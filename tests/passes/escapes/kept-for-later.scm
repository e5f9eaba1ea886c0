;; A continuation that outlives its call is captured, though it is used to escape too.
;; stdin: (1 -4)
;; stdout: -4again
;; present: closures * (capture
(import (scheme base) (scheme read) (scheme write))
(define kept #f)
(define (first-negative numbers)
  (call/cc (lambda (return) (set! kept return) (for-each (lambda (n) (when (< n 0) (return n))) numbers) #f)))
(let ((found (first-negative (read))))
  (write found)
  (when (number? found) (kept 'again)))
