(import (scheme base) (scheme read) (scheme write))
;; Heat spreads over a square plate with one hot edge: Jacobi's iteration on a flat vector of flonums.
;; Input: side, steps.  Output: the mean temperature, times 10^6.

(define (make-plate n)
  (let ((plate (make-vector (* n n) 20.0)))
    (do ((j 0 (+ j 1))) ((= j n) plate)
      (vector-set! plate j 100.0))))

(define (relax! new old n)
  (define (at i j) (vector-ref old (+ (* i n) j)))
  (do ((i 1 (+ i 1))) ((>= i (- n 1)))
    (do ((j 1 (+ j 1))) ((>= j (- n 1)))
      (vector-set! new (+ (* i n) j)
                   (* 0.25 (+ (at (- i 1) j) (at (+ i 1) j) (at i (- j 1)) (at i (+ j 1))))))))

(define (mean plate)
  (do ((i 0 (+ i 1))
       (total 0.0 (+ total (vector-ref plate i))))
      ((= i (vector-length plate)) (/ total (inexact i)))))

(let* ((n (read))
       (steps (read)))
  (let loop ((step 0) (old (make-plate n)) (new (make-plate n)))
    (if (< step steps)
        (begin (relax! new old n)
               (loop (+ step 1) new old))
        (begin (write (exact (truncate (* 1e6 (mean old)))))
               (newline)))))
