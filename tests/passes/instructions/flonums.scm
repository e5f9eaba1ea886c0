;; The operations of SRFI 144 that the machine has are done in line, on bare doubles.
;; stdin: -6.25 2.0
;; stdout: (-2.0 2.5 -7.0 -6.0 -14.5)
;; present: clif combine fcopysign
;; present: clif combine sqrt
;; present: clif combine nearest
;; absent: opt combine runtime
(import (scheme base) (scheme read) (scheme write) (scheme flonum))
;; The recursion keeps the procedure apart from the program's input and output.
(define (combine x y)
  (if (pair? x)
      (vector (combine (car x) y) (combine (cdr x) y))
      (list (flcopysign y x) (flsqrt (flabs x)) (flfloor x) (flround x) (fl- (fl* x y) y))))
(write (combine (read) (read)))
