;; The length of a global vector is known everywhere, and so is the range of a remainder or a byte.
;; stdin: "tailwater"
;; stdout: 2
;; absent: closures * check-index
;; absent: closures * modulo
;; needs: ranges
(import (scheme base) (scheme read) (scheme write))
(define table (make-vector 128 0))
(define (slot c) (modulo (char->integer c) 128))
(define (tally! text)
  (do ((i 0 (+ i 1))) ((= i (string-length text)))
    (let ((k (slot (string-ref text i))))
      (vector-set! table k (+ (vector-ref table k) 1)))))
(let ((text (read))) (when (string? text) (tally! text)))
(write (vector-ref table (slot #\t)))
