;; A variable that is assigned after its frame is captured must stay on the heap.
;; stdout: 3
;; present: opt * make-box
(import (scheme base) (scheme write))
(define again #f)
(define turns 0)
(define (mark!) (call/cc (lambda (k) (set! again k))))
(define (count-returns)
  (let ((count 0))
    (mark!)
    (set! count (+ count 1))
    (set! turns (+ turns 1))
    (if (< turns 3) (again #f) count)))
(write (count-returns))
