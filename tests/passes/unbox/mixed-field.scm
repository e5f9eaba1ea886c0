;; A field that may also hold an exact number stays tagged.
;; stdin: 2
;; stdout: (0 1.5)
;; absent: closures * :double (total-value
(import (scheme base) (scheme read) (scheme write))
(define-record-type total (make-total value) total? (value total-value set-total-value!))
(define totals (do ((n (read) (- n 1)) (made '() (cons (make-total 0) made))) ((= n 0) made)))
(set-total-value! (cadr totals) 1.5)
(write (map total-value totals))
