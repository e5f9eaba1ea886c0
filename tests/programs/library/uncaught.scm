;; An error is reported where it was made, even if it is raised again elsewhere, and after all output.
(import (scheme base) (scheme write))

(define (first-error)
  (guard (raised (#t raised))
    (error "no such account:" "ann" (make-list 100000 'x))
    'returned))

(define saved (first-error))
(display "before")
(raise saved)
