;;; A procedure that may be called through its closure keeps its tagged parameter and result.
;; flags: --disable inline,contify,dispatch
;; stdin: 0
;; stdout: (5.0 3.0)
;; absent: closures twice x:double
(define (twice x) (* 2.0 x))
(define (half x) (/ x 2.0))
(write (list (twice 2.5) ((vector-ref (vector twice half) (read)) 1.5)))
