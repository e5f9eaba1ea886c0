;; Reaches what only optimized code has: bare doubles, several results, frame objects and captures.
(import (scheme base) (scheme read) (scheme write))

(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define (sum v)
  (do ((i 0 (+ i 1)) (total 0. (+ total (vector-ref v i)))) ((= i (vector-length v)) total)))
(define (split n) (if (< n 2) (values n 1) (let-values (((a b) (split (- n 1)))) (values b (+ a b)))))
(define (scaler factor) (lambda (p) (make-point (* factor (point-x p)) (* factor (point-y p)))))
(define (depth cell n) (if (= n 0) (car cell) (+ 1 (depth cell (- n 1)) (begin (set-car! cell n) 0))))
(define (first-negative items)
  (call/cc (lambda (return) (for-each (lambda (x) (if (< x 0) (return x))) items) return)))

(write (sum (read)))
(write (call-with-values (lambda () (split (read))) list))
(write (map (lambda (scale) (scale (make-point 1.5 2.5))) (map scaler (list 2. (inexact (length (read)))))))
(write (depth (cons 1 2) (read)))
(write (first-negative (read)))
