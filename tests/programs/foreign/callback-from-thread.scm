;;; Scheme runs on one thread, so a callback from another ends the program with a message.
(import (scheme base) (scheme write) (tailwater ffi))

(define c-create (foreign-procedure "pthread_create" (pointer pointer pointer pointer) int))
(define c-join (foreign-procedure "pthread_join" (unsigned-long pointer) int))

(display "before\n")
(define thread (foreign-alloc (foreign-sizeof unsigned-long)))
(c-create thread #f (foreign-callback (pointer) pointer (lambda (argument) (display "inside\n") #f)) #f)
(c-join (foreign-ref unsigned-long thread) #f)
(display "after\n")
