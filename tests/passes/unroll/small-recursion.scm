;; One call of a small recursive procedure does the work of several, each with its own check.
;; flags: --disable early-exits,versions
;; stdin: (a b c d e)
;; stdout: 5
;; present: closures size (cdr items.2)
;; needs: unroll
(import (scheme base) (scheme read) (scheme write))
(define (size items) (if (null? items) 0 (+ 1 (size (cdr items)))))
(write (size (read)))
