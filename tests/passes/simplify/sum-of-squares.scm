;;; The root of a sum of squares is real, so nothing is left of the complex case.
;; stdin: 3
;; stdout: 5.0
;; absent: closures * complex
;; needs: simplify
(define x (if (eqv? (read) 3) 3.0 -1.5))
(write (sqrt (+ (* x x) 16.0)))
