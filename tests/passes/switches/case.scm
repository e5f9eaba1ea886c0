;; A long `case` is one dispatch, whatever it is given.
;; stdin: (add jump halt 7 "add" #\a)
;; stdout: (1 3 4 0 0 0)
;; present: closures * (switch
;; needs: switches
(import (scheme base) (scheme read) (scheme write))
(define (cost operation)
  (case operation
    ((add subtract) 1)
    ((multiply divide) 2)
    ((jump call return) 3)
    ((halt) 4)
    (else 0)))
(write (map cost (read)))
