;; A limit that is not a size is refused before the program runs.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(show 'ran)
