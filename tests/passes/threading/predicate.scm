;; The outcome of an inlined predicate picks the branch with no boolean in between.
;; stdin: (a (b) 3)
;; stdout: 2
;; absent: opt * #t)
;; needs: threading
(import (scheme base) (scheme read) (scheme write))
(define (atom? x) (or (symbol? x) (and (not (pair? x)) (not (null? x)))))
(write (let loop ((items (read)) (count 0))
         (cond ((null? items) count)
               ((atom? (car items)) (loop (cdr items) (+ count 1)))
               (else (loop (cdr items) count)))))
