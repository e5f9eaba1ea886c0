;; A handler may run before the assignment that follows a failing operation.
;; stdin: 5
;; stdout: (#f (1))
;; present: opt * #f
(import (scheme base) (scheme read) (scheme write))
(define state #f)
(define seen 'nothing)
(define (look) (set! seen state))
(define (set-up! x) (set! state (list (car x))))
(call/cc (lambda (k) (with-exception-handler (lambda (e) (look) (k 0)) (lambda () (set-up! (read))))))
(set-up! '(1))
(write (list seen state))
