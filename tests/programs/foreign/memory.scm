;;; Foreign memory, bytevectors as memory, and structs that libc fills and reads.
(import (scheme base) (scheme write) (tailwater ffi))

(define (show . items) (write items) (newline))
(define-syntax show-failure
  (syntax-rules ()
    ((_ expression)
     (guard (failure (#t (apply show (error-object-irritants failure))))
       (show 'no-failure expression)))))

;; The offset is odd, since C's packed structs need no alignment.
(define-syntax round-trip
  (syntax-rules ()
    ((_ place type value ...) (list (begin (foreign-set! type place 1 value) (foreign-ref type place 1)) ...))))

(define (try place)
  (show (round-trip place int8 -128 127) (round-trip place uint8 0 255)
        (round-trip place int16 -32768 32767) (round-trip place uint16 65535)
        (round-trip place int32 -2147483648) (round-trip place uint32 4294967295))
  (show (round-trip place int64 (- (expt 2 63)) (- (expt 2 60)) (- (expt 2 60) 1) (expt 2 60))
        (round-trip place uint64 (- (expt 2 64) 1)) (foreign-ref int8 place 1))
  (show (round-trip place float 0.5 1e40) (round-trip place double 1e300 -0.0)
        (round-trip place bool #t #f) (round-trip place char #\é) (round-trip place pointer #f)))

(define block (foreign-alloc 16))
(show (pointer->bytevector block 3))
(try block)
(try (make-bytevector 9))

(define text (string->pointer "grüß"))
(foreign-set! pointer block 8 (pointer+ text 1))
(show (foreign-ref string block 8) (pointer->string text) (foreign-ref uint8 text)
      (pointer=? (pointer+ (foreign-ref pointer block 8) -1) text) (pointer=? text #f)
      (pointer->integer (integer->pointer -1)) (integer->pointer 0) (pointer? text) (pointer? 1))
(define latin (bytevector->pointer (bytevector 97 233 0)))
(show (string->list (pointer->string latin)))
(for-each foreign-free (list block text latin #f))

(define-foreign-struct tm-size
  ((array int 2)) (int tm-hour) (int tm-day set-tm-day!) (int tm-month) (int tm-year)
  (int) (int) (boolean tm-summer?) (long tm-offset) (string tm-zone))
(define c-gmtime (foreign-procedure "gmtime_r" (bytevector pointer) pointer))
(define c-timegm (foreign-procedure "timegm" (pointer) time_t))

(let ((seconds (make-bytevector (foreign-sizeof time_t))) (tm (foreign-alloc tm-size)))
  (foreign-set! time_t seconds 0 1000000000)
  (show tm-size (pointer=? (c-gmtime seconds tm) tm))
  (show (tm-year tm) (tm-month tm) (tm-day tm) (tm-hour tm) (tm-summer? tm) (tm-offset tm) (tm-zone tm))
  (set-tm-day! tm 10)
  (show (c-timegm tm)))

(define-foreign-struct padded-size (char) ((array short 3) padded-counts) (double) (bool))
(let ((padded (foreign-alloc padded-size)))
  (show padded-size (- (pointer->integer (padded-counts padded)) (pointer->integer padded))))

(show-failure (foreign-ref int #f))
(show-failure (foreign-ref int (make-bytevector 7) 4))
(show-failure (foreign-ref int (make-bytevector 8) -1))
(show-failure (foreign-ref int (make-bytevector 8) 0.0))
(show-failure (foreign-set! uint8 (make-bytevector 8) 0 256))
(show-failure (tm-zone (make-bytevector 50)))
(show-failure (pointer->string #f))
(show-failure (foreign-alloc (expt 2 59)))
