;; A load that both arms make first is made once, before the test.
;; flags: --disable unroll,early-exits,versions,inline,contify
;; stdin: (1 #f 2 #f #f)
;; stdout: 2
;; present: opt count (tail (count t2))
;; needs: busy
(import (scheme base) (scheme read) (scheme write))
(define (count items)
  (if (pair? items)
      (if (car items) (+ 1 (count (cdr items))) (count (cdr items)))
      0))
(write (count (read)))
