;; An index into bytes, and the bytes themselves, are held without tags.
;; stdin: 1000
;; stdout: 75
;; present: closures * :bare
;; needs: untag
(import (scheme base) (scheme read) (scheme write))
(let ((b (make-bytevector (read) 1)))
  (do ((i 2 (+ i 1))) ((= i (bytevector-length b)))
    (bytevector-u8-set! b i (modulo (+ (bytevector-u8-ref b (- i 1)) (bytevector-u8-ref b (- i 2))) 256)))
  (write (bytevector-u8-ref b 999)))
