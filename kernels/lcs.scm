(import (scheme base) (scheme read) (scheme write))
;; The longest common subsequence of pseudo-random strings, by dynamic programming in two rows of integers.
;; Input: length, pairs of strings.  Output: the sum of the subsequences' lengths.

(define seed 1)

(define (random-below! limit)
  (set! seed (remainder (* seed 48271) 2147483647))
  (remainder seed limit))

(define (random-string size)
  (let ((text (make-string size)))
    (do ((i 0 (+ i 1))) ((= i size) text)
      (string-set! text i (string-ref "ACGT" (random-below! 4))))))

(define (lcs-length a b)
  (let ((m (string-length a))
        (n (string-length b)))
    (let loop ((i 0) (above (make-vector (+ n 1) 0)) (row (make-vector (+ n 1) 0)))
      (if (= i m)
          (vector-ref above n)
          (let ((letter (string-ref a i)))
            (do ((j 0 (+ j 1))) ((= j n))
              (vector-set! row (+ j 1)
                           (if (char=? letter (string-ref b j))
                               (+ (vector-ref above j) 1)
                               (max (vector-ref above (+ j 1)) (vector-ref row j)))))
            (loop (+ i 1) row above))))))

(let* ((size (read))
       (pairs (read)))
  (let loop ((p 0) (total 0))
    (if (< p pairs)
        (let* ((a (random-string size))
               (b (random-string size)))
          (loop (+ p 1) (+ total (lcs-length a b))))
        (begin (write total) (newline)))))
