;; Nothing can see what the first thunk of a `dynamic-wind` assigns, if the body can neither raise nor capture.
;; stdin: 100
;; stdout: 1000
;; absent: opt * (set-global! depth 1)
;; needs: dead-stores
(import (scheme base) (scheme read) (scheme write))
(define depth 0)
(define n (if (read) 100 0))
(write (do ((i 0 (+ i 1))
            (good 0 (dynamic-wind (lambda () (set! depth 1)) (lambda () (+ good depth)) (lambda () (set! depth 0)))))
           ((= i n) good)))
(define (show n) (if (> n 0) (car (list (show (- n 1)))) (write depth)))
(show n)
