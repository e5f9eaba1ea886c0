;; The callee drops the pair that it is lent, and then walks the pair's stream on a path that never returns.
;; If the pair were in the caller's frame, it would keep the whole stream alive.
(import (scheme base) (scheme lazy) (scheme write) (scheme process-context))
(define (from n) (delay (cons n (from (+ n 1)))))
(define (search goal tree)
  (cond ((pair? tree) (search goal (car tree)) (search goal (cdr tree)))
        ((eq? tree (cdr goal))
         (do ((stream (car goal) (cdr (force stream))) (count 0 (+ count 1)))
             ((= count 1000000) (write (car (force stream))) (newline) (exit 0))))))
(define (try-all keys)
  (do ((keys keys (cdr keys))) ((null? keys))
    (search (cons (from 0) 'needle) (car keys))))
(try-all (list '(a b) (cons (command-line) 'needle)))
