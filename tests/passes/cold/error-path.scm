;; Code that leads only to an error is cold.
;; stdin: 4
;; stdout: 4
;; present: opt * #:cold
;; needs: cold
(import (scheme base) (scheme read) (scheme write))
(define (complain x) (error "not a number:" (list x x)))
(let ((x (read)))
  (if (number? x) (write x) (complain x)))
