;; Neither a capture in tail position nor a return through one leaves anything behind.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define latest #f)

(define (through-tail-captures n)
  (if (zero? n)
      'done
      (call/cc (lambda (k) (set! latest k) (through-tail-captures (- n 1))))))

(define (through-returns n total)
  (if (zero? n)
      total
      (through-returns (- n 1) (+ total (call/cc (lambda (k) (set! latest k) (if (odd? n) (k 1) 2)))))))

(define (through-guards n total)
  (if (zero? n)
      total
      (through-guards (- n 1) (+ total (guard (e (#t e)) (if (odd? n) (raise 1) 2))))))

(show (through-tail-captures 1000000))
(show (through-returns 1000000 0))
(show (through-guards 300000 0))
