;; Words stay bare in a record, a global, an argument and a result.
;; stdin: 50000
;; stdout: (12664115033912599054 14560859250919857513)
;; dynamic: allocated_bytes < 20000
;; needs: words
(import (scheme base) (scheme read) (scheme write) (srfi 151))
(define-record-type cell (make-cell word) cell? (word cell-word set-cell-word!))
(define (u64 x) (modulo x 18446744073709551616))
(define last 1)
(define (mix x depth)
  (if (= depth 0) x (u64 (+ 1 (mix (u64 (* x 6364136223846793005)) (- depth 1))))))
(define cells (list (make-cell 3) (make-cell 18446744073709551557)))
(do ((i (read) (- i 1))) ((= i 0))
  (for-each (lambda (cell)
              (set! last (mix (bitwise-xor last (cell-word cell)) (remainder i 3)))
              (set-cell-word! cell (u64 (+ last 1442695040888963407))))
            cells))
(write (map cell-word cells))
