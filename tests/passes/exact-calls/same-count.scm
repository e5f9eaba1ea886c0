;; A call that reaches many procedures, all of one argument, passes and checks no count.
;; stdin: 5
;; stdout: (6 4 10 25 -5 (5))
;; dynamic: arity_checks = 0
;; needs: exact-calls
(import (scheme base) (scheme read) (scheme write))
(define steps
  (list (lambda (x) (+ x 1)) (lambda (x) (- x 1)) (lambda (x) (* x 2)) (lambda (x) (* x x))
        (lambda (x) (- 0 x)) (lambda (x) (list x))))
(let ((x (read)))
  (write (map (lambda (step) (step x)) steps)))
