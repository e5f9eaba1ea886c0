;; Local procedures that capture only each other have static closures, even when they escape.
;; stdin: 100
;; stdout: 200
;; dynamic: closures_allocated = 0
;; needs: closure-elimination
(import (scheme base) (scheme read) (scheme write))
(define (make-pair-of-procedures)
  (letrec ((ping (lambda () pong)) (pong (lambda () ping))) (list ping pong)))
(define all (do ((n (read) (- n 1)) (all '() (append (make-pair-of-procedures) all))) ((= n 0) all)))
(write (length (map (lambda (procedure) (procedure)) all)))
