;; A count that starts small and moves by ones is a fixnum, through calls and returns too.
;; stdin: (a (b c) d)
;; stdout: 3
;; absent: closures * (attempt
;; absent: closures * (+
;; needs: ranges
(import (scheme base) (scheme read) (scheme write))
(define (size items) (if (pair? items) (+ 1 (size (cdr items))) 0))
(write (size (read)))
