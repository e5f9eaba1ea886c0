;;; Bignums and rationals: digits of pi, a probable prime, Bernoulli numbers and a factorial.
;;; Input: a size.

(import (scheme base) (scheme char) (scheme read) (scheme write))

;; unit * arctan(1/x), by its power series.
(define (arccot x unit)
  (let loop ((power (quotient unit x)) (n 1) (sum 0))
    (if (zero? power)
        sum
        (loop (quotient power (- (* x x))) (+ n 2) (+ sum (quotient power n))))))

(define (pi-digits count)
  (let ((unit (expt 10 (+ count 10))))
    (quotient (- (* 16 (arccot 5 unit)) (* 4 (arccot 239 unit))) (expt 10 10))))

(define (power-mod base exponent modulus)
  (cond ((zero? exponent) 1)
        ((even? exponent) (modulo (square (power-mod base (quotient exponent 2) modulus)) modulus))
        (else (modulo (* base (power-mod base (- exponent 1) modulus)) modulus))))

(define (next-probable-prime n)
  (if (and (odd? n) (= 1 (power-mod 2 (- n 1) n)) (= 1 (power-mod 3 (- n 1) n)))
      n
      (next-probable-prime (+ n 1))))

(define (bernoulli n)
  (let ((row (make-vector (+ n 1))))
    (do ((m 0 (+ m 1))) ((> m n) (vector-ref row 0))
      (vector-set! row m (/ 1 (+ m 1)))
      (do ((j m (- j 1))) ((= j 0))
        (vector-set! row (- j 1) (* j (- (vector-ref row (- j 1)) (vector-ref row j))))))))

(define (factorial n)
  (do ((i 1 (+ i 1))
       (product 1 (* product i)))
      ((> i n) product)))

(define (digit-sum n)
  (apply + (map digit-value (string->list (number->string n)))))

(define (report label value)
  (display label)
  (display ": ")
  (display value)
  (newline))

(define size (read))
(report "digit sum of pi" (digit-sum (pi-digits (* 40 size))))
(report "gap to a prime" (let ((start (expt 3 (* 2 size)))) (- (next-probable-prime start) start)))
(report "Bernoulli denominator" (denominator (bernoulli (* 2 (quotient size 2)))))
(report "digit sum of a factorial" (digit-sum (factorial (* 30 size))))
