;; An object larger than the machine ends the program with a message, under the default limit.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(show 'before)
(show (make-vector (expt 10 15) 0))
