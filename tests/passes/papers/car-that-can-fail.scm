;; The `car` that can fail keeps its check, and the one behind a test has none.
;; flags: --disable inline,contify
;; stdin: 5 (7) 8
;; stdout: (0 7)
;; exit: 70
;; absent: opt head check pair
;; present: opt risky check pair
(import (scheme base) (scheme read) (scheme write))
(define (head x) (if (pair? x) (car x) 0))
(define (risky x) (car x))
(write (list (head (read)) (risky (read))))
(write (list (risky (read)) (head (read))))
