;;; Closures and laziness: infinite streams of primes, smooth numbers and partial sums.
;;; Input: a size.

(import (scheme base) (scheme read) (scheme write))

(define (memoize thunk)
  (let ((value #f))
    (lambda ()
      (when thunk
        (set! value (thunk))
        (set! thunk #f))
      value)))

(define-syntax stream-cons
  (syntax-rules ()
    ((_ first rest) (cons first (memoize (lambda () rest))))))

(define (head s) (car s))
(define (tail s) ((cdr s)))

(define (iterate f x) (stream-cons x (iterate f (f x))))
(define (integers-from n) (iterate (lambda (i) (+ i 1)) n))
(define (stream-map f s) (stream-cons (f (head s)) (stream-map f (tail s))))
(define (stream-zip f a b) (stream-cons (f (head a) (head b)) (stream-zip f (tail a) (tail b))))
(define (stream-ref s n) (if (= n 0) (head s) (stream-ref (tail s) (- n 1))))
(define (stream-scan f state s) (stream-cons state (stream-scan f (f state (head s)) (tail s))))

(define (stream-filter keep? s)
  (if (keep? (head s))
      (stream-cons (head s) (stream-filter keep? (tail s)))
      (stream-filter keep? (tail s))))

(define (merge a b)
  (cond ((< (head a) (head b)) (stream-cons (head a) (merge (tail a) b)))
        ((> (head a) (head b)) (stream-cons (head b) (merge a (tail b))))
        (else (stream-cons (head a) (merge (tail a) (tail b))))))

(define primes (stream-cons 2 (stream-filter prime? (integers-from 3))))

(define (prime? n)
  (let loop ((s primes))
    (or (> (square (head s)) n)
        (and (not (zero? (remainder n (head s))))
             (loop (tail s))))))

(define (smooth-numbers)
  (define (times k) (stream-map (lambda (n) (* n k)) all))
  (define all (stream-cons 1 (merge (merge (times 2) (times 3)) (merge (times 5) (merge (times 7) (times 11))))))
  all)

(define (pi-approximations)
  (stream-scan + 0.0 (stream-zip / (iterate - 4.0) (stream-filter odd? (integers-from 1)))))

(define (show value)
  (write value)
  (newline))

(define size (read))
(show (stream-ref primes size))
(show (stream-ref (smooth-numbers) (* 4 size)))
(show (exact (round (* 1e9 (stream-ref (pi-approximations) (* 20 size))))))
