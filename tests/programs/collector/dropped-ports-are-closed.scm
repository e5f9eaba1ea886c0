;; A file that is never closed is flushed and closed once its port is unreachable.
(import (scheme base) (scheme file) (scheme write))

(define (show value) (write value) (newline))

(define (write-and-drop) (write-string "kept" (open-output-file "dropped.txt")))
(write-and-drop)

;; This is more than a process may have open at once on most systems.
(show (do ((i 0 (+ i 1))
           (count 0 (if (input-port? (open-input-file "dropped.txt")) (+ count 1) count)))
          ((= i 30000) count)))
(show (call-with-input-file "dropped.txt" read-line))
