;; A 64-bit hash makes no bignum until it is written.
;; stdin: 100000
;; stdout: 14180411078876222789
;; dynamic: allocated_bytes < 20000
;; needs: words
(import (scheme base) (scheme read) (scheme write) (srfi 151))
(define (hash n)
  (do ((i 0 (+ i 1))
       (h 14695981039346656037 (bitwise-and (* (bitwise-xor h i) 1099511628211) #xFFFFFFFFFFFFFFFF)))
      ((= i n) h)))
(write (hash (read)))
