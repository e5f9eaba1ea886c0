;; A variable that an escaping closure assigns keeps its box.
;; stdin: 3
;; stdout: (2 1 1)
;; present: opt * make-box
(import (scheme base) (scheme read) (scheme write))
(define (make-counter) (let ((count 0)) (lambda () (set! count (+ count 1)) count)))
(define counters (do ((n (read) (- n 1)) (made '() (cons (make-counter) made))) ((= n 0) made)))
((car counters))
(write (map (lambda (counter) (counter)) counters))
