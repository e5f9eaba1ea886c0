;; C searches a large bytevector that nothing else uses, while its callback fills the heap with large
;; objects. The bytes must neither move nor be freed, in minor collections or in major ones.
(import (scheme base) (scheme write) (tailwater ffi))

(define c-bsearch (foreign-procedure "bsearch" (bytevector bytevector size_t size_t pointer) pointer))

(define ballast (make-bytevector 12000000 7))
(define garbage (make-vector 2 #f))
(define last-seen #f)

(define (integers from count)
  (let ((bytes (make-bytevector (* 4 count))))
    (do ((i 0 (+ i 1))) ((= i count) bytes)
      (foreign-set! int bytes (* 4 i) (+ from i)))))

(define compare
  (foreign-callback (pointer pointer) int
    (lambda (key element)
      (do ((i 0 (+ i 1))) ((= i 8))
        (vector-set! garbage 0 (make-vector 40000 -1))
        (vector-set! garbage 1 (make-bytevector 320000 255)))
      (set! last-seen (foreign-ref int element))
      (- (foreign-ref int key) last-seen))))

(c-bsearch (integers 12345 1) (integers 0 80000) 80000 4 compare)
(write (list last-seen (vector-length (vector-ref garbage 0)) (bytevector-u8-ref ballast last-seen)))
(newline)
