;; SRFI 141.
(import (scheme base) (scheme complex) (scheme inexact) (scheme write) (srfi 141))
(include "../numbers/check.inc")

(define (each-sign operation n d)
  (list (operation n d) (operation (- n) d) (operation n (- d)) (operation (- n) (- d))))

(check (values (each-sign ceiling-quotient 7 2) (each-sign ceiling-remainder 7 2))
       => (4 -3 -3 4) (-1 -1 1 1))
(check (values (each-sign euclidean-quotient 7 2) (each-sign euclidean-remainder 7 2))
       => (3 -4 -3 4) (1 1 1 1))
(check (values (each-sign round-quotient 5 2) (each-sign round-quotient 7 2)) => (2 -2 -2 2) (4 -4 -4 4))
(check (each-sign round-remainder 8 3) => (-1 1 -1 1))
(check (values (each-sign balanced-quotient 6 4) (each-sign balanced-remainder 6 4))
       => (2 -1 -2 1) (-2 -2 -2 -2))
(check (ceiling/ 6 3) => 2 0)
(check (euclidean/ -7.0 -2) => 4.0 1.0)
(check (round/ (expt 10 20) 7) => 14285714285714285714 2)
(check (balanced/ 9 5) => 2 -1)
(check (ceiling/ 1 0) => fails)

(report)
