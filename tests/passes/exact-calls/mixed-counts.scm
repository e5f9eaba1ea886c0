;; One procedure of another number of arguments keeps the count for all that share its call.
;; stdin: 5
;; stdout: 641025
;; exit: 70
;; dynamic: arity_checks > 0
(import (scheme base) (scheme read) (scheme write))
(define steps
  (list (lambda (x) (+ x 1)) (lambda (x) (- x 1)) (lambda (x) (* x 2)) (lambda (x) (* x x))
        (lambda (x y) (- y x)) (lambda (x) (list x))))
(let ((x (read)))
  (for-each (lambda (step) (write (step x))) steps))
