;; A global that starts as #f needs no check once every path has assigned it.
;; stdin: 1000
;; stdout: 1001
;; dynamic: type_checks < 100
;; needs: initialized
(import (scheme base) (scheme read) (scheme write))
(define tally #f)
(define (set-up!) (set! tally (cons 1 '())))
(define (walk n)
  (when (> n 0)
    (walk (quotient n 2))
    (set-cdr! tally (cons 0 (cdr tally)))
    (walk (quotient (- n 1) 2))))
(define n (if (read) 1000 0))
(set-up!)
(walk n)
(write (length tally))
