(import (scheme base) (scheme read) (scheme write) (srfi 151))
;; The generator xoshiro256**, with its state in a mutable record, estimates pi from points in a square.
;; Input: points.  Output: the points inside the circle, and the estimate times 10^6.

(define-record-type generator
  (make-generator s0 s1 s2 s3)
  generator?
  (s0 state-0 set-state-0!)
  (s1 state-1 set-state-1!)
  (s2 state-2 set-state-2!)
  (s3 state-3 set-state-3!))

(define (u64 x) (bitwise-and x #xffffffffffffffff))
(define (rotl x n) (u64 (bitwise-ior (arithmetic-shift x n) (arithmetic-shift x (- n 64)))))

(define (next! g)
  (let* ((s0 (state-0 g))
         (s1 (state-1 g))
         (s2 (bitwise-xor (state-2 g) s0))
         (s3 (bitwise-xor (state-3 g) s1)))
    (set-state-0! g (bitwise-xor s0 s3))
    (set-state-1! g (bitwise-xor s1 s2))
    (set-state-2! g (bitwise-xor s2 (u64 (arithmetic-shift s1 17))))
    (set-state-3! g (rotl s3 45))
    (u64 (* (rotl (u64 (* s1 5)) 7) 9))))

;; The top 53 bits make a flonum from 0 up to 1.
(define (uniform! g)
  (/ (inexact (arithmetic-shift (next! g) -11)) 9007199254740992.0))

(define (count-inside g points)
  (let loop ((i 0) (inside 0))
    (if (= i points)
        inside
        (let* ((x (uniform! g))
               (y (uniform! g)))
          (loop (+ i 1) (if (< (+ (* x x) (* y y)) 1.0) (+ inside 1) inside))))))

(let* ((points (read))
       (g (make-generator #xe220a8397b1dcdaf #x6e789e6aa1b965f4 #x06c45d188009454f #xf88bb8a8724c81ec))
       (inside (count-inside g points)))
  (write inside) (newline)
  (write (quotient (* 4000000 inside) points)) (newline))
