;; Capturing at each level of a deep recursion takes linear time, and each continuation stays good.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define saved '())

(define (descend depth)
  (if (zero? depth)
      0
      (let ((bonus (call/cc (lambda (k)
                              (when (zero? (remainder depth 100000)) (set! saved (cons k saved)))
                              0))))
        (+ 1 bonus (if (zero? bonus) (descend (- depth 1)) 0)))))

(show (descend 300000))
(unless (null? saved)
  (let ((k (car saved)))
    (set! saved (cdr saved))
    (k 1000000)))
(show 'done)
