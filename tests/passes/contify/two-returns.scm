;; A procedure that returns to two places stays a procedure.
;; flags: --disable inline
;; stdin: 3 4
;; stdout: (9 16)
;; present: opt * (define (squared
(import (scheme base) (scheme read) (scheme write))
(define (squared x) (* x x))
(write (list (squared (read)) (squared (read))))
