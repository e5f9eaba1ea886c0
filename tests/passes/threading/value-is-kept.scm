;; A value that is tested and then used reaches its use from each of its sources.
;; stdin: (#f 1) (2 3) (#f #f)
;; stdout: ((1) (2) none)
;; present: opt * (if
(import (scheme base) (scheme read) (scheme write))
(define (first-true) (let* ((items (read)) (found (or (car items) (cadr items)))) (if found (list found) 'none)))
(write (list (first-true) (first-true) (first-true)))
