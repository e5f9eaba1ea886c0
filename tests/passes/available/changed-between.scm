;; A call is made again after a write to what it reads, and so is one that allocates.
;; flags: --disable early-exits
;; stdin: ((1 2) 3)
;; stdout: (5 3 #f)
;; present: opt * set-car!
(import (scheme base) (scheme read) (scheme write))
(define (size x) (if (pair? x) (+ (size (car x)) (size (cdr x))) 1))
(define (copy x) (if (pair? x) (cons (copy (car x)) (copy (cdr x))) x))
(define (prune! x) (when (pair? x) (prune! (cdr x)) (set-car! x 0)))
(let* ((tree (read)) (before (size tree)))
  (prune! tree)
  (write (list before (size tree) (eq? (copy tree) (copy tree)))))
