(import (scheme base) (scheme read) (scheme write) (srfi 151))
;; CRC-32, a byte at a time, with its table in a vector.  Each pass continues from the last one's checksum.
;; Input: bytes, passes.  Output: the checksum.

(define (table-entry byte)
  (do ((k 0 (+ k 1))
       (c byte (if (odd? c)
                   (bitwise-xor #xedb88320 (arithmetic-shift c -1))
                   (arithmetic-shift c -1))))
      ((= k 8) c)))

(define table
  (let ((entries (make-vector 256 0)))
    (do ((i 0 (+ i 1))) ((= i 256) entries)
      (vector-set! entries i (table-entry i)))))

(define (crc32 bytes previous)
  (let loop ((i 0) (crc (bitwise-xor previous #xffffffff)))
    (if (= i (bytevector-length bytes))
        (bitwise-xor crc #xffffffff)
        (let ((index (bitwise-and (bitwise-xor crc (bytevector-u8-ref bytes i)) #xff)))
          (loop (+ i 1) (bitwise-xor (vector-ref table index) (arithmetic-shift crc -8)))))))

(let* ((size (read))
       (passes (read))
       (bytes (make-bytevector size)))
  (do ((i 0 (+ i 1))) ((= i size))
    (bytevector-u8-set! bytes i (remainder (* i i) 251)))
  (do ((p 0 (+ p 1))
       (crc 0 (crc32 bytes crc)))
      ((= p passes) (write crc) (newline))))
