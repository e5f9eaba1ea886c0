;; Procedures that all return to one place become one loop there.
;; stdin: (a a b a b b)
;; stdout: 2
;; absent: opt * after-a
;; needs: contify
(import (scheme base) (scheme read) (scheme write))
(define (start items count)
  (cond ((null? items) count) ((eq? (car items) 'a) (after-a (cdr items) count)) (else (start (cdr items) count))))
(define (after-a items count)
  (cond ((null? items) count)
        ((eq? (car items) 'a) (after-a (cdr items) count))
        (else (start (cdr items) (+ count 1)))))
(write (start (read) 0))
