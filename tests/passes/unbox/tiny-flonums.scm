;; Flonums too small to be self-tagged pass through a loop and a record without allocation.
;; stdin: 100000
;; stdout: #t
;; dynamic: allocated_bytes < 100000
;; needs: unbox
(import (scheme base) (scheme read) (scheme write))
(define-record-type total (make-total value) total? (value total-value set-total-value!))
(define sum (make-total 0.0))
(do ((n (read) (- n 1)) (x 1e-100 (* x 1.0001))) ((= n 0))
  (set-total-value! sum (+ (total-value sum) x)))
(write (< 1e-100 (total-value sum) 1e-80))
