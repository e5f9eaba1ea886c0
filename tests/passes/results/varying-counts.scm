;; A procedure whose number of values varies keeps returning one object, though it passes on the
;; values of one that does not.
;; stdin: 0 1 2
;; stdout: ((0) (1 1) (2 2 2))
;; present: closures * (values
(import (scheme base) (scheme read) (scheme write))
(define (twice n depth)
  (if (= depth 0) (values n n) (let-values (((a b) (twice n (- depth 1)))) (values b a))))
(define (several n depth)
  (cond ((> depth 0) (several n (- depth 1)) (several n (- depth 1)))
        ((= n 0) n)
        ((= n 1) (twice n n))
        (else (values n n n))))
(define (next) (call-with-values (lambda () (several (read) 2)) list))
(write (list (next) (next) (next)))
