;; A list that has been returned is not changed when its builder returns again.
;; stdin: (1 2 3)
;; stdout: ((1 20 3) (1 2 3))
;; absent: closures * set-cdr!
(import (scheme base) (scheme read) (scheme write))
(define again #f)
(define (mark x) (if (= x 2) (call/cc (lambda (k) (set! again k) x)) x))
(define (copy items) (if (null? items) '() (cons (mark (car items)) (copy (cdr items)))))
(define results '())
(let ((result (copy (read))))
  (set! results (cons result results)))
(if (null? (cdr results)) (again 20) (write results))
