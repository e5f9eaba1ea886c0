;;; Vectors of flonums: a matrix product, Gaussian elimination, and relaxation on a grid.
;;; Input: the matrices' size.

(import (scheme base) (scheme read) (scheme write))

(define (build-vector n f)
  (let ((result (make-vector n)))
    (do ((i 0 (+ i 1))) ((= i n) result)
      (vector-set! result i (f i)))))

(define (build-matrix n f)
  (build-vector n (lambda (i) (build-vector n (lambda (j) (f i j))))))

(define (ref m i j) (vector-ref (vector-ref m i) j))
(define (put! m i j value) (vector-set! (vector-ref m i) j value))

(define (sum from to term)
  (do ((k from (+ k 1))
       (total 0.0 (+ total (term k))))
      ((>= k to) total)))

(define (multiply a b)
  (let ((n (vector-length a)))
    (build-matrix n (lambda (i j) (sum 0 n (lambda (k) (* (ref a i k) (ref b k j))))))))

(define (swap! v i j)
  (let ((saved (vector-ref v i)))
    (vector-set! v i (vector-ref v j))
    (vector-set! v j saved)))

(define (pivot-row a column)
  (do ((i column (+ i 1))
       (best column (if (> (abs (ref a i column)) (abs (ref a best column))) i best)))
      ((= i (vector-length a)) best)))

;; Solves a x = b. It destroys a, and leaves x in b.
(define (solve! a b)
  (let ((n (vector-length a)))
    (do ((k 0 (+ k 1))) ((= k n))
      (let ((pivot (pivot-row a k)))
        (swap! a k pivot)
        (swap! b k pivot))
      (do ((i (+ k 1) (+ i 1))) ((= i n))
        (let ((factor (/ (ref a i k) (ref a k k))))
          (do ((j k (+ j 1))) ((= j n))
            (put! a i j (- (ref a i j) (* factor (ref a k j)))))
          (vector-set! b i (- (vector-ref b i) (* factor (vector-ref b k)))))))
    (do ((i (- n 1) (- i 1))) ((< i 0) b)
      (let ((known (sum (+ i 1) n (lambda (j) (* (ref a i j) (vector-ref b j))))))
        (vector-set! b i (/ (- (vector-ref b i) known) (ref a i i)))))))

(define (relax! grid sweeps)
  (let ((last (- (vector-length grid) 1)))
    (do ((sweep 0 (+ sweep 1))) ((= sweep sweeps) grid)
      (do ((i 1 (+ i 1))) ((= i last))
        (do ((j 1 (+ j 1))) ((= j last))
          (put! grid i j (* 0.25 (+ (ref grid (- i 1) j) (ref grid (+ i 1) j)
                                    (ref grid i (- j 1)) (ref grid i (+ j 1))))))))))

(define (show label value)
  (display label)
  (display (exact (round (* 1e6 value))))
  (newline))

(let* ((n (read))
       (a (build-matrix n (lambda (i j) (+ (/ 1.0 (+ i j 1)) (if (= i j) 1.0 0.0)))))
       (product (multiply a a))
       (plate (build-matrix n (lambda (i j) (if (= i 0) 100.0 1.0)))))
  (show "trace " (sum 0 n (lambda (i) (ref product i i))))
  (let ((x (solve! product (build-vector n inexact))))
    (show "solution " (sum 0 n (lambda (i) (vector-ref x i)))))
  (show "temperature " (ref (relax! plate (quotient n 4)) 3 (quotient n 2))))
