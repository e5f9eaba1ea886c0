;; A call that two procedures reach tests which it has, and calls that directly.
;; stdin: (1 2 3)
;; stdout: (-1 (2) -3)
;; dynamic: indirect_calls = 0
;; needs: dispatch
(import (scheme base) (scheme read) (scheme write))
(define (alternate this that items)
  (if (null? items) '() (cons (this (car items)) (alternate that this (cdr items)))))
(write (alternate (lambda (x) (- x)) (lambda (x) (list x)) (read)))
