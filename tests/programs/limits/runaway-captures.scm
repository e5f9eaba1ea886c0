;; Captured frames count towards the heap limit.
(import (scheme base) (scheme read) (scheme write))

(define (show value) (write value) (newline))

(define latest #f)
(define end (read))
(define (descend n) (if (eqv? n end) 0 (- (call/cc (lambda (k) (set! latest k) (descend (+ n 1)))) n)))

(show 'before)
(show (descend 0))
(show (procedure? latest))
