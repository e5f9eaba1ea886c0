;; A loop that writes a place reads it again on every turn, and checks what it finds.
;; stdin: (#(1)) (#(2) #(3) 4)
;; stdout: 123 failed
;; dynamic: bounds_checks >= 3
(import (scheme base) (scheme read) (scheme write))
(define total 0)
(define (walk! cell others)
  (let loop ((others others))
    (set! total (+ (* total 10) (vector-ref (car cell) 0)))
    (set-car! cell (if (pair? others) (car others) #f))
    (loop (if (pair? others) (cdr others) others))))
(guard (condition (#t (write total) (display " failed")))
  (let* ((cell (read)) (others (read)))
    (walk! cell others)))
