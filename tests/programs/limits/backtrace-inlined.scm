;; Calls that were inlined, one of them through `map`, still appear in a backtrace.
(import (scheme base) (scheme read) (scheme write))

(define (width shape) (vector-ref shape 0))
(define (area shape) (* (width shape) (width shape)))
(define (areas shapes) (cons 'areas (map (lambda (shape) (+ 1 (area shape))) shapes)))

(write (areas (read)))
