;; No frame, captured or not, keeps the head of a stream that the program has passed.
(import (scheme base) (scheme lazy) (scheme write))

(define (show value) (write value) (newline))

(define (integers n) (delay (cons n (integers (+ n 1)))))

(define (stream-ref stream index)
  (let ((cell (force stream)))
    (if (zero? index) (car cell) (stream-ref (cdr cell) (- index 1)))))

(define saved #f)

(define (capture-then-walk stream)
  (call/cc (lambda (k) (set! saved k)))
  (set! saved #f)
  (stream-ref stream 1000000))

(define (at-depth depth)
  (if (zero? depth) (capture-then-walk (integers 0)) (+ 1 (at-depth (- depth 1)))))

(show (stream-ref (integers 0) 1000000))
(show (at-depth 1000))
