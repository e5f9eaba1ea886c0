;; They are stored where the callee allocates on any way to its return.
;; flags: --disable inline,early-exits
;; stdin: (5 (b 7) (d (9)) 500) #t
;; stdout: 31
;; present: clif count-hits store
(import (scheme base) (scheme read) (scheme write))
(define (holds? tree leaf)
  (if (pair? tree) (or (holds? (car tree) leaf) (holds? (cdr tree) leaf)) (and (eq? tree leaf) (list leaf))))
(define (count-hits tree n)
  (do ((i 0 (+ i 1)) (hits 0 (if (holds? tree i) (+ hits 1) hits))) ((= i n) hits)))
(let* ((tree (read)) (n (if (read) 100 0)))
  (write (count-hits tree n))
  (write (count-hits '(1) n)))
