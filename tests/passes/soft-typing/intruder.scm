;; One assignment of another kind of value, anywhere, keeps the check.
;; stdin: 4
;; stdout: 16
;; exit: 70
;; present: opt * (check pair
(import (scheme base) (scheme read) (scheme write))
(define (grow depth) (if (<= depth 0) '() (cons (grow (- depth 1)) (grow (- depth 1)))))
(define (leaves tree) (if (null? tree) 1 (+ (leaves (car tree)) (leaves (cdr tree)))))
(define tree (grow (read)))
(write (leaves tree))
(set-car! (cdr tree) 'intruder)
(write (leaves tree))
