;; An uncaught error lists the calls in progress, captured or not, with recursion folded.
(import (scheme base) (scheme read) (scheme write))

(define saved #f)
(define (descend depth)
  (when (= depth 500) (call/cc (lambda (k) (set! saved k))))
  (if (zero? depth)
      (car (read))
      (- (descend (- depth 1)) depth)))

(write (descend 1000))
(write (procedure? saved))
