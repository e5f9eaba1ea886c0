;; The check stays where some path has not assigned the global.
;; stdin: #f
;; stdout: failed
;; static: type_checks >= 1
(import (scheme base) (scheme read) (scheme write))
(define tally #f)
(define (set-up!) (set! tally (cons 1 '())))
(define (walk n) (if (> n 0) (+ (walk (- n 1)) (car tally)) 0))
(if (read) (set-up!))
(write (guard (e (#t 'failed)) (walk 3)))
