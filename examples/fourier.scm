;;; Complex and real flonums: a recursive Fourier transform, a fractal, and numerical integration.
;;; Input: the base-2 logarithm of the number of samples.

(import (scheme base) (scheme complex) (scheme inexact) (scheme read) (scheme write))

(define pi (* 4 (atan 1)))

(define (every-other items)
  (if (or (null? items) (null? (cdr items)))
      items
      (cons (car items) (every-other (cddr items)))))

(define (transform samples n)
  (if (= n 1)
      samples
      (let* ((half (quotient n 2))
             (evens (transform (every-other samples) half))
             (turn (make-polar 1.0 (/ (* -2 pi) n)))
             (odds (let twist ((items (transform (every-other (cdr samples)) half)) (factor 1.0))
                     (if (null? items)
                         '()
                         (cons (* factor (car items)) (twist (cdr items) (* factor turn)))))))
        (append (map + evens odds) (map - evens odds)))))

(define (signal n)
  (do ((i (- n 1) (- i 1))
       (samples '() (let ((t (/ (* 2 pi i) n)))
                      (cons (+ (sin (* 3 t)) (* 0.5 (cos (* 7 t)))) samples))))
      ((< i 0) samples)))

;; The frequencies that stand out, each with its amplitude in hundredths.
(define (peaks spectrum n)
  (let loop ((rest spectrum) (k 0))
    (if (= (* 2 k) n)
        '()
        (let ((amplitude (exact (round (/ (* 200 (magnitude (car rest))) n)))))
          (if (> amplitude 0)
              (cons (list k amplitude) (loop (cdr rest) (+ k 1)))
              (loop (cdr rest) (+ k 1)))))))

(define (escapes? c)
  (let loop ((z c) (steps 0))
    (cond ((= steps 50) #f)
          ((> (+ (square (real-part z)) (square (imag-part z))) 4) #t)
          (else (loop (+ (* z z) c) (+ steps 1))))))

(define (bounded-points side)
  (do ((i 0 (+ i 1))
       (count 0 (let ((c (make-rectangular (- (/ (* 3.0 (remainder i side)) side) 2)
                                           (- (/ (* 3.0 (quotient i side)) side) 1.5))))
                  (if (escapes? c) count (+ count 1)))))
      ((= i (* side side)) count)))

(define (integrate f from to steps)
  (let ((width (/ (- to from) steps)))
    (do ((i 0 (+ i 1))
         (sum 0 (+ sum (f (+ from (* width (+ i 0.5)))))))
        ((= i steps) (* sum width)))))

(define (show value)
  (write value)
  (newline))

(let ((n (expt 2 (read))))
  (show (peaks (transform (signal n) n) n))
  (show (bounded-points (exact (floor (sqrt n)))))
  (show (exact (round (* 1e6 (integrate (lambda (x) (exp (- (* x x)))) -6.0 6.0 (* 16 n)))))))
