;; A call stays if it may fail, write or run for ever.
;; flags: --disable inline,contify
;; stdin: (1)
;; stdout: (2)
;; present: opt * (second x
;; present: opt * (bump! x
;; present: opt * (last-of x
(import (scheme base) (scheme read) (scheme write))
(define (second x) (cadr x))
(define (bump! x) (if (pair? x) (set-car! x 2)))
(define (last-of x) (if (pair? x) (last-of (cdr x)) x))
(let ((x (read)))
  (bump! x)
  (last-of x)
  (write x)
  (if (pair? (cdr x)) (second x))
  0)
