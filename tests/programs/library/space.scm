;; Promises and ports that are dropped take no lasting space.
(import (scheme base) (scheme lazy) (scheme write))

(define (from n) (delay (cons n (from (+ n 1)))))
(define (first-above limit stream)
  (delay-force (let ((cell (force stream)))
                 (if (> (car cell) limit) (delay (car cell)) (first-above limit (cdr cell))))))
(write (force (first-above 2000000 (from 0))))
(newline)

(define text (make-string 20000 #\a))
(write (do ((i 0 (+ i 1))
            (total 0 (let ((out (open-output-string)))
                       (write-string text out)
                       (+ total (char->integer (read-char (open-input-string text)))))))
           ((= i 5000) total)))
(newline)
