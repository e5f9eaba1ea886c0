;; Arithmetic at the edges of the fixnums, and division of negative numbers, keep their meaning.
;; stdin: 1152921504606846974 -7
;; stdout: (1152921504606846977 1267650600228229401496703205376 -1152921504606846977 -1 -3 1)
;; dynamic: overflow_checks > 0
(import (scheme base) (scheme read) (scheme write))
(let* ((large (read)) (negative (read)))
  (write (list (do ((i 0 (+ i 1)) (x large (+ x 1))) ((= i 3) x))
               (do ((i 0 (+ i 1)) (x 1 (+ x x))) ((= i 100) x))
               (do ((i 0 (+ i 1)) (x -1152921504606846974 (- x 1))) ((= i 3) x))
               (quotient negative 4)
               (remainder negative 4)
               (modulo negative 4))))
