;; A loop on complex numbers allocates only its result, even when it starts from a real.
;; stdin: 100000
;; stdout: (1.0+0.0i 1.0+0.0i)
;; dynamic: allocated_bytes < 10000
;; needs: complex
(import (scheme base) (scheme complex) (scheme read) (scheme write))
(define turns (read))
(define quarter (make-rectangular 0.0 1.0))
(define (tidy z) (+ z 0.0+0.0i))
(write (list (do ((i 0 (+ i 1)) (z 1.0+0.0i (* z quarter))) ((= i turns) (tidy z)))
             (do ((i 0 (+ i 1)) (z 1 (* z quarter))) ((= i turns) (tidy z)))))
