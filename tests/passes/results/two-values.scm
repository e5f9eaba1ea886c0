;; A procedure that always returns two values returns them in registers, even if it may fail.
;; stdin: (1 2 3 4 5)
;; stdout: (3 2)
;; absent: closures * (values
;; present: closures * #:results (value value)
;; needs: results
(import (scheme base) (scheme read) (scheme write))
(define (count-parities items)
  (cond ((null? items) (values 0 0))
        ((pair? items)
         (let-values (((odds evens) (count-parities (cdr items))))
           (if (odd? (car items)) (values (+ odds 1) evens) (values odds (+ evens 1)))))
        (else (error "not a list" items))))
(let-values (((odds evens) (count-parities (read))))
  (write (list odds evens)))
