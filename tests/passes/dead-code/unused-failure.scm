;; An operation whose result is not used stays if it may fail.
;; stdin: (1) five
;; stdout: first
;; exit: 70
;; present: opt * check pair
(import (scheme base) (scheme read) (scheme write))
(car (read))
(display "first")
(+ (read) 1)
(display "second")
