;; An assignment stays if a handler or a callee may read it before the next.
;; stdin: 5
;; stdout: (looking failing)
;; present: opt * failing
(import (scheme base) (scheme read) (scheme write))
(define stage 'start)
(define (look n) (if (> n 0) (car (list (look (- n 1)))) stage))
(define (work x)
  (set! stage 'looking)
  (write-string "(")
  (write (look 3))
  (set! stage 'failing)
  (let ((first (car x))) (set! stage 'done) first))
(guard (e (#t (write-string " ") (write stage) (write-string ")"))) (work (read)))
