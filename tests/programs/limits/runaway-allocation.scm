;; Allocation without end stops with a message, and earlier output is not lost.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(show 'before)
(show (let grow ((all '(0))) (if (negative? (car all)) all (grow (cons (+ (car all) 1) all)))))
