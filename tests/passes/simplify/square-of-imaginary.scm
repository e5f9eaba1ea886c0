;;; The square of an exact imaginary number is negative, and so may be a product of two numbers.
;; stdin: +2i -4.0
;; stdout: (#f #f)
;; dynamic: type_checks > 0
(define z (read))
(define x (inexact (real-part (read))))
(write (list (real? (sqrt (+ (* z z) 0.25))) (real? (sqrt (* x (abs x))))))
