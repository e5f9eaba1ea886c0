;; A recursive procedure is specialized to each procedure that it is given.
;; flags: --disable dispatch
;; stdin: (1 2 3)
;; stdout: (6 (1 2 3))
;; absent: closures * (call
;; needs: static-arguments
(import (scheme base) (scheme read) (scheme write))
(define (fold-right combine seed items)
  (if (null? items) seed (combine (car items) (fold-right combine seed (cdr items)))))
(let ((items (read)))
  (write (list (fold-right (lambda (x sum) (+ x sum)) 0 items)
               (fold-right (lambda (x rest) (cons x rest)) '() items))))
