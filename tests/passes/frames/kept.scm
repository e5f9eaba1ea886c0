;; An object stays on the heap if a callee stores it, returns a part of it, raises it or captures with it live.
;; flags: --disable inline,contify,flatten
;; stdin: 7
;; stdout: ((7 . 1) (7) (7 . 3) 7)
;; dynamic: allocated_bytes > 0
(import (scheme base) (scheme read) (scheme write))
(define kept #f)
(define again #f)
(define (store! p) (set! kept p) 0)
(define (tail p) (cdr p))
(define (throw p) (raise p))
(define (capture p) (call/cc (lambda (k) (set! again k))) (car p))
(define (clobber n) (if (> n 0) (+ 1 (clobber (- n 1))) 0))
(define (by-store x) (+ 1 (store! (cons x 1))))
(define (by-part x) (list (tail (list 2 x))))
(define (by-raise x) (+ 1 (throw (cons x 3))))
(define (by-capture x) (list (capture (cons x 4))))
(let* ((x (read)) (part (car (by-part x))) (raised (guard (e (#t e)) (by-raise x))) (turn 0))
  (by-store x)
  (let ((captured (car (by-capture x))))
    (clobber 100)
    (set! turn (+ turn 1))
    (if (= turn 1) (again 0))
    (write (list kept part raised captured))))
