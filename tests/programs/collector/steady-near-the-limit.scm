;; Garbage beside live data that nearly fills the limit is no reason to stop. More live data is.
(import (scheme base) (scheme write))

(define (block i) (make-bytevector 65000 (modulo i 256)))

(define live (make-vector 240 #f))

(do ((i 0 (+ i 1))) ((= i 2400))
  (vector-set! live (modulo i 240) (block i)))
(write (bytevector-u8-ref (vector-ref live 239) 64999))
(newline)

;; This would end at a little under twice the limit.
(write (do ((i 0 (+ i 1))
            (more '() (cons (block i) more)))
           ((= i 240) (+ (length more) (bytevector-length (vector-ref live (bytevector-u8-ref (car more) 0)))))))
