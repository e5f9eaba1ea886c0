;;; Calls and small integers: four counting problems, solved by plain recursion.
;;; Input: a size.

(import (scheme base) (scheme read) (scheme write))

(define (choose n k)
  (if (or (= k 0) (= k n))
      1
      (+ (choose (- n 1) (- k 1)) (choose (- n 1) k))))

(define (partitions n largest)
  (cond ((= n 0) 1)
        ((or (< n 0) (= largest 0)) 0)
        (else (+ (partitions (- n largest) largest)
                 (partitions n (- largest 1))))))

(define (hanoi-moves-onto peg disks from to spare)
  (if (zero? disks)
      0
      (+ (hanoi-moves-onto peg (- disks 1) from spare to)
         (if (eq? to peg) 1 0)
         (hanoi-moves-onto peg (- disks 1) spare to from))))

(define (collatz-steps n)
  (cond ((= n 1) 0)
        ((even? n) (+ 1 (collatz-steps (quotient n 2))))
        (else (+ 1 (collatz-steps (+ (* 3 n) 1))))))

(define (longest-collatz limit)
  (do ((n 1 (+ n 1))
       (best 0 (max best (collatz-steps n))))
      ((> n limit) best)))

(define (report label value)
  (display label)
  (display ": ")
  (display value)
  (newline))

(define size (read))
(report "subsets" (choose size (quotient size 2)))
(report "partitions" (partitions (- (* 3 size) 10) (* 3 size)))
(report "moves onto the middle peg" (hanoi-moves-onto 'middle (- size 3) 'left 'right 'middle))
(report "longest Collatz path" (longest-collatz (* size size size 10)))
