(import (scheme base) (scheme read) (scheme write) (srfi 151))
;; Transforms a bytevector of pixels again and again: adds a pattern, blurs, counts the levels and equalizes them.
;; Input: pixels, rounds.  Output: the sum of the pixels, and the count of the commonest level.

(define (add-pattern! pixels phase)
  (do ((i 0 (+ i 1))) ((= i (bytevector-length pixels)))
    (bytevector-u8-set! pixels i (bitwise-and (+ (bytevector-u8-ref pixels i) (bitwise-xor i phase)) #xff))))

(define (blur! out pixels)
  (define (at i) (bytevector-u8-ref pixels i))
  (do ((i 1 (+ i 1))) ((>= i (- (bytevector-length pixels) 1)))
    (bytevector-u8-set! out i (quotient (+ (at (- i 1)) (* 2 (at i)) (at (+ i 1))) 4))))

(define (histogram pixels)
  (let ((counts (make-vector 256 0)))
    (do ((i 0 (+ i 1))) ((= i (bytevector-length pixels)) counts)
      (let ((level (bytevector-u8-ref pixels i)))
        (vector-set! counts level (+ (vector-ref counts level) 1))))))

;; Maps each level to the share of the pixels that are no brighter.
(define (equalize! out pixels)
  (let ((size (bytevector-length pixels))
        (counts (histogram pixels))
        (table (make-bytevector 256)))
    (let loop ((level 0) (seen 0))
      (when (< level 256)
        (let ((seen (+ seen (vector-ref counts level))))
          (bytevector-u8-set! table level (quotient (* 255 seen) size))
          (loop (+ level 1) seen))))
    (do ((i 0 (+ i 1))) ((= i size))
      (bytevector-u8-set! out i (bytevector-u8-ref table (bytevector-u8-ref pixels i))))))

(define (sum pixels)
  (do ((i 0 (+ i 1))
       (total 0 (+ total (bytevector-u8-ref pixels i))))
      ((= i (bytevector-length pixels)) total)))

(let* ((size (read))
       (rounds (read))
       (pixels (make-bytevector size))
       (blurred (make-bytevector size 0)))
  (do ((i 0 (+ i 1))) ((= i size))
    (bytevector-u8-set! pixels i (remainder (* i i) 251)))
  (do ((r 0 (+ r 1))) ((= r rounds))
    (add-pattern! pixels r)
    (blur! blurred pixels)
    (equalize! pixels blurred))
  (write (sum pixels)) (newline)
  (write (apply max (vector->list (histogram pixels)))) (newline))
