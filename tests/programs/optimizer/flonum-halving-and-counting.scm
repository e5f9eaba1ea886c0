;; Division by a power of two, and counting by a comparison of flonums, keep their results on tiny numbers and NaNs.
(import (scheme base) (scheme read) (scheme write) (srfi 144))
(define numbers (read))
(define xs (make-vector (length numbers) 0.))
(do ((i 0 (+ i 1)) (rest numbers (cdr rest))) ((null? rest))
  (vector-set! xs i (flonum (car rest))))
(vector-for-each
 (lambda (x)
   (write (list (/ x 2.) (/ x -0.25) (/ x 3.) (/ x 8.98846567431158e307) (/ x 4.49423283715579e307)
                (/ x 2.2250738585072014e-308) (/ x 5e-324) (/ x 0.) (/ x +inf.0)))
   (newline))
 xs)
(define-syntax count
  (syntax-rules ()
    ((_ x test) (let loop ((i 0) (yes 0))
                  (if (= i (vector-length xs))
                      yes
                      (let ((x (vector-ref xs i))) (loop (+ i 1) (if test (+ (modulo yes 64) 1) yes))))))))
(define (tally x y)
  (let* ((k (vector-length xs)) (a (if (< x y) (+ k 1) k)) (b (if (<= x y) a (+ a 10))) (c (if (>= x y) (+ b 100) b)))
    c))
(write (list (count x (< x 1.)) (count x (not (< x 1.))) (count x (>= x 0.))))
(do ((i 0 (+ i 1))) ((= i (vector-length xs))) (write (list (tally (vector-ref xs i) 1.))))
(newline)
