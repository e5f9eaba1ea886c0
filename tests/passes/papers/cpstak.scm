;; Takeuchi's function with explicit continuations calls only procedures of one argument.
;; stdin: 18 12 6
;; stdout: 7
;; dynamic: closure_checks = 0
;; dynamic: arity_checks = 0
(import (scheme base) (scheme read) (scheme write))
(define (takeuchi x y z return)
  (if (< y x)
      (takeuchi (- x 1) y z
                (lambda (first)
                  (takeuchi (- y 1) z x
                            (lambda (second)
                              (takeuchi (- z 1) x y (lambda (third) (takeuchi first second third return)))))))
      (return z)))
(let* ((x (read)) (y (read)) (z (read)))
  (write (takeuchi x y z (lambda (result) result))))
