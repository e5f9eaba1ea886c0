;; A closure in the frame is not made along with one in the heap, though only proofs stand between them.
;; flags: --disable simplify,closure-elimination,lambda-lifting,inline,contify,soft-typing
;; stdin: 5
;; stdout: (#t 1)
;; present: closures run make-closure
(import (scheme base) (scheme read) (scheme write))
(define kept #f)
(define (keep-and-call keep call) (set! kept keep) (call))
(define (run a)
  (let ((result (keep-and-call (lambda () 1) (lambda () (eq? a 5)))))
    (list result (if a (kept) a))))
(write (run (read)))
