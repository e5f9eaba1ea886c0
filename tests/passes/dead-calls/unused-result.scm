;; A call that is sure to return, has no effect and whose result is unused is not made.
;; flags: --disable inline,contify
;; stdin: 1
;; stdout: (1)
;; absent: opt top-level (wrap
;; needs: dead-calls
(import (scheme base) (scheme read) (scheme write))
(define (wrap x) (if (pair? x) (cons x x) (list x)))
(let ((x (read)))
  (wrap x)
  (write (list x)))
