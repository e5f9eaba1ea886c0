;; The variables of a loop are not stored in the frame around a call that cannot collect.
;; flags: --disable inline,early-exits
;; stdin: (5 (b 7) (d (9)) 500) #t
;; stdout: 31
;; absent: clif count-hits store
;; needs: safepoints
(import (scheme base) (scheme read) (scheme write))
(define (holds? tree leaf)
  (if (pair? tree) (or (holds? (car tree) leaf) (holds? (cdr tree) leaf)) (eq? tree leaf)))
(define (count-hits tree n)
  (do ((i 0 (+ i 1)) (hits 0 (if (holds? tree i) (+ hits 1) hits))) ((= i n) hits)))
(let* ((tree (read)) (n (if (read) 100 0)))
  (write (count-hits tree n))
  (write (count-hits '(1) n)))
