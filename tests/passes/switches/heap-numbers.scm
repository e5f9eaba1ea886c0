;; Numbers that `eq?` does not decide are not cases of a switch.
;; stdin: (1e100 100000000000000000000 1/3 2.5 0)
;; stdout: (a b c d none)
;; absent: closures * (switch
(import (scheme base) (scheme read) (scheme write))
(define (label x)
  (case x
    ((1e100 1e200) 'a)
    ((100000000000000000000 200000000000000000000) 'b)
    ((1/3 2/3) 'c)
    ((2.5 3.5) 'd)
    (else 'none)))
(write (map label (read)))
