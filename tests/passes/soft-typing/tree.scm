;; The analysis sees what a tree's fields hold, so walking it needs no check.
;; stdin: 4
;; stdout: 16
;; absent: opt * (check
;; needs: soft-typing
(import (scheme base) (scheme read) (scheme write))
(define (grow depth) (if (<= depth 0) '() (cons (grow (- depth 1)) (grow (- depth 1)))))
(define (leaves tree) (if (null? tree) 1 (+ (leaves (car tree)) (leaves (cdr tree)))))
(write (leaves (grow (read))))
