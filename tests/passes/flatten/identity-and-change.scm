;; An object stays whole if it is compared, or may be changed through another name while it is passed.
;; stdin: 3
;; stdout: (#t 30)
;; present: opt * (cons
(import (scheme base) (scheme read) (scheme write))
(define (same-at-the-end? n)
  (let ((first (cons 1 2)))
    (do ((i 0 (+ i 1)) (p first (if (> i n) (cons i i) p))) ((= i n) (eq? p first)))))
(define (seen-through-alias n)
  (let ((cell (cons 0 0)))
    (do ((i 0 (+ i 1)) (p cell (if (> i n) (cons i i) p))) ((= i n) (car p))
      (set-car! cell (+ (car cell) 10)))))
(let ((n (read)))
  (write (list (same-at-the-end? n) (seen-through-alias n))))
