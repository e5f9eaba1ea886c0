;; A local helper that goes back to its loop is copied for each procedure that it is given.
;; stdin: (add multiply subtract add)
;; stdout: 12
;; absent: opt * (call operation
(import (scheme base) (scheme read) (scheme write))
(write
 (let loop ((code (read)) (total 1))
   (define (step operation) (loop (cdr code) (operation total 3)))
   (if (null? code)
       total
       (case (car code)
         ((add) (step +))
         ((subtract) (step -))
         (else (step *))))))
