;; A closure in the frame is not made along with one in the heap, though only proofs stand between them.
;; flags: --disable simplify,closure-elimination,lambda-lifting,inline,static-arguments,contify,soft-typing
;; stdin: (a b)
;; stdout: (#f (a b))
;; present: closures run #:frame
(import (scheme base) (scheme read) (scheme write))
(define kept #f)
(define (any f items) (and (pair? items) (or (any f (cdr items)) (f items))))
(define (run a)
  (let* ((g (lambda () a))
         (f (lambda (items) (eq? (cdr items) a))))
    (set! kept g)
    (list (any f a) (kept))))
(write (run (read)))
