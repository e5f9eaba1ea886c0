;; The caller tests for a leaf, so the recursive procedure is only ever given a pair.
;; stdin: ((a b) (c (d)))
;; stdout: 8
;; present: closures * tree:pair)
;; needs: early-exits
(import (scheme base) (scheme read) (scheme write))
(define (leaves tree) (if (pair? tree) (+ (leaves (car tree)) (leaves (cdr tree))) 1))
(write (leaves (read)))
