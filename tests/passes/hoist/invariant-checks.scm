;; The checks on a table that a loop does not change run once, and not at all if the loop does not.
;; stdin: (#(5 6 7)) 0 1000
;; stdout: (#f 6)
;; dynamic: bounds_checks < 100
;; needs: hoist
(import (scheme base) (scheme read) (scheme write))
(define (repeat-lookup table turns)
  (do ((i 0 (+ i 1)) (seen #f (vector-ref (car table) 1))) ((>= i turns) seen)))
(let* ((table (read)) (none (read)) (many (read)))
  (write (list (repeat-lookup none none) (repeat-lookup table many))))
