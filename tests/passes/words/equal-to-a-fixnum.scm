;; A word that equals a fixnum is still known to be one.
;; stdin: 366503876070
;; stdout: #f
;; present: opt * (w=
(import (scheme base) (scheme read) (scheme write) (srfi 151))
(let ((x (bitwise-and #xFFFFFFFFFFFFFFFF (+ (* (exact (read)) -3) 1099511628211))))
  (write (if (= x 1) (list? x) 'other)))
