;; `/` on fixnums gives a fixnum just where the division is even, whether the divisor is constant or not.
(import (scheme base) (scheme read) (scheme write))
(let ((numbers (read)))
  (for-each (lambda (n)
              (write (list (/ n 2) (/ n -1) (/ n 6) (map (lambda (d) (guard (e (#t 'error)) (/ n d))) '(0 1 -1 -4 3))))
              (newline))
            numbers))
