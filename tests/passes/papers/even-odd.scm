;; Two procedures that refer only to each other need no closures.
;; stdin: 1001
;; stdout: (#f #t)
;; dynamic: closures_allocated = 0
(import (except (scheme base) even? odd?) (scheme read) (scheme write))
(define (parities n)
  (letrec ((even? (lambda (n) (or (= n 0) (odd? (- n 1)))))
           (odd? (lambda (n) (and (not (= n 0)) (even? (- n 1))))))
    (list (even? n) (odd? n))))
(write (parities (read)))
