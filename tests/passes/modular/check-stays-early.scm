;; A product that may fail before an effect is reduced, but its check stays before the effect.
;; stdin: a
;; stdout: failed
;; present: opt * tw_product
(import (scheme base) (scheme read) (scheme write))
(define shown #f)
(guard (e (#t (write (if shown 'late 'failed))))
  (let* ((x (read)) (square (* x x)))
    (set! shown #t)
    (write (modulo square 1000))))
