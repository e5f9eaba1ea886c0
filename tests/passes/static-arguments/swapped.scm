;; Procedures that change places in the recursive call are not static.
;; flags: --disable dispatch
;; stdin: (1 2 3)
;; stdout: (-1 (2) -3)
;; dynamic: indirect_calls > 0
(import (scheme base) (scheme read) (scheme write))
(define (alternate this that items)
  (if (null? items) '() (cons (this (car items)) (alternate that this (cdr items)))))
(write (alternate (lambda (x) (- x)) (lambda (x) (list x)) (read)))
