;;; A recursion through C that has no end exhausts C's stack, with a message.
(import (scheme base) (tailwater ffi))

(define c-qsort (foreign-procedure "qsort" (bytevector size_t size_t pointer) void))
(define ballast (make-bytevector 4000))
(define callback (foreign-callback (pointer pointer) int (lambda (a b) (descend) 0)))
(define (descend) (c-qsort ballast 2 1 callback))
(descend)
