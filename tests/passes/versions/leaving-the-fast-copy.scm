;; A loop gives the same answers when it overflows half way, or is given other kinds of number.
;; stdin: 3 1.5 1/2 +i
;; stdout: (717897987691852588770249 #t 1/1125899906842624 -1)
;; present: closures * (attempt
(import (scheme base) (scheme read) (scheme write))
(define (power base) (do ((i 0 (+ i 1)) (product 1 (* product base))) ((= i 50) product)))
(write (list (power (read)) (< 637621500. (power (read)) 637621501.) (power (read)) (power (read))))
