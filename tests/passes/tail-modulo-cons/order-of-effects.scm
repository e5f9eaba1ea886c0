;; What happens after the recursive call, or reads what it writes, stays after it.
;; stdin: (1 2 3)
;; stdout: 321((1 2 3) (3 3 3))
;; absent: closures * set-cdr!
(import (scheme base) (scheme read) (scheme write))
(define (show-backwards items)
  (if (null? items) '() (let ((rest (show-backwards (cdr items)))) (write (car items)) (cons (car items) rest))))
(define latest #f)
(define (all-latest items)
  (if (null? items) '() (begin (set! latest (car items)) (let ((rest (all-latest (cdr items)))) (cons latest rest)))))
(let ((items (read)))
  (write (list (show-backwards items) (all-latest items))))
