;; A product with another use is made, and so is one that may fail before an effect.
;; stdin: 1152921504606846975 a
;; stdout: (625 1329227995784915870597964051066650625)failed
;; absent: opt * tw_product
(import (scheme base) (scheme read) (scheme write))
(let* ((x (read)) (square (* x x)))
  (write (list (modulo square 1000) square)))
(define shown #f)
(guard (e (#t (write (if shown 'late 'failed))))
  (let* ((x (read)) (square (* x x)))
    (set! shown #t)
    (write (modulo square 1000))))
