;;; Code that ends by going to a continuation is the work of a search, not an error path.
;; stdin: 5
;; stdout: 25
;; flags: --disable inline,contify
;; absent: opt step (k1) #:cold
(define back #f)
(define total 0)
(define (step n)
  (if (< total n)
      (begin (set! total (+ total 1)) (back #f))
      total))
(define limit (let ((n (read))) (if (eqv? n 5) 25 (step 0))))
(call/cc (lambda (k) (set! back k)))
(write (step limit))
