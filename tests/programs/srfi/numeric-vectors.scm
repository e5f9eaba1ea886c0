;; SRFI 4 and the base library of SRFI 160: each type's basic procedures, and the edges of its range.
(import (scheme base) (scheme complex) (scheme write) (srfi 4) (srfi 160 base) (scheme vector base))
(include "../numbers/check.inc")

(define (show . objects) (write objects) (newline))

(define-syntax show-error
  (syntax-rules ()
    ((_ expression ...)
     (begin (guard (condition (#t (apply show (error-object-message condition) (error-object-irritants condition))))
              expression
              (show 'expression 'succeeded))
            ...))))

(define predicates
  (list u8vector? s8vector? u16vector? s16vector? u32vector? s32vector? u64vector? s64vector?
        f32vector? f64vector? c64vector? c128vector? vector?))

(define (try-type element? make construct size ref put! ->list list-> low high . wrong)
  (let ((items (make 3 high)))
    (put! items 1 low)
    (show (->list items) (size items) (ref items 2) (->list (make 1)) (->list (construct low high) 1)
          (->list (list-> (list low high low)) 0 2) (element? (ref items 0)) (element? (ref items 1))
          (map element? wrong))
    (show (map (lambda (is?) (if (is? items) 1 0)) predicates))
    (check (values (size (make 0)) (->list (construct))) => 0 ())
    (for-each (lambda (index) (check (ref items index) => fails) (check (put! items index low) => fails))
              (list -1 3 1. (expt 2 59) (expt 2 64)))
    (for-each (lambda (value)
                (check (make 0 value) => fails)
                (check (construct value) => fails)
                (check (list-> (list low value)) => fails)
                (check (put! items 0 value) => fails))
              wrong)
    (show-error (put! items 0 (car wrong)) (ref (vector 1) 0))))

(try-type u8? make-u8vector u8vector u8vector-length u8vector-ref u8vector-set! u8vector->list list->u8vector
          0 255 -1 256 1.)
(try-type s8? make-s8vector s8vector s8vector-length s8vector-ref s8vector-set! s8vector->list list->s8vector
          -128 127 -129 128 1.)
(try-type u16? make-u16vector u16vector u16vector-length u16vector-ref u16vector-set! u16vector->list list->u16vector
          0 65535 -1 65536 1.)
(try-type s16? make-s16vector s16vector s16vector-length s16vector-ref s16vector-set! s16vector->list list->s16vector
          -32768 32767 -32769 32768 1.)
(try-type u32? make-u32vector u32vector u32vector-length u32vector-ref u32vector-set! u32vector->list list->u32vector
          0 #xffffffff -1 #x100000000 1.)
(try-type s32? make-s32vector s32vector s32vector-length s32vector-ref s32vector-set! s32vector->list list->s32vector
          #x-80000000 #x7fffffff #x-80000001 #x80000000 1.)
(try-type u64? make-u64vector u64vector u64vector-length u64vector-ref u64vector-set! u64vector->list list->u64vector
          0 #xffffffffffffffff -1 #x10000000000000000 #x-8000000000000000 1.)
(try-type s64? make-s64vector s64vector s64vector-length s64vector-ref s64vector-set! s64vector->list list->s64vector
          #x-8000000000000000 #x7fffffffffffffff #x-8000000000000001 #x8000000000000000 1.)
(try-type f32? make-f32vector f32vector f32vector-length f32vector-ref f32vector-set! f32vector->list list->f32vector
          1.401298464324817e-45 3.4028234663852886e38 1+i 'one)
(try-type f64? make-f64vector f64vector f64vector-length f64vector-ref f64vector-set! f64vector->list list->f64vector
          5e-324 1.7976931348623157e308 1.+1.i 'one)
(try-type c64? make-c64vector c64vector c64vector-length c64vector-ref c64vector-set! c64vector->list list->c64vector
          -0.5+0.1i 1.5-2.5i 'one)
(try-type c128? make-c128vector c128vector c128vector-length c128vector-ref c128vector-set! c128vector->list
          list->c128vector
          -0.5+0.1i 1e300-1e-300i 'one)

;; Conversions on the way in.
(check (f32vector->list (f32vector 1 1/2 -0. 1e39 -inf.0 +nan.0)) => (1. .5 -0. +inf.0 -inf.0 +nan.0))
(check (f64vector->list (f64vector 1 1/4 (expt 2 70) -0.)) => (1. .25 1180591620717411303424. -0.))
(check (c128vector->list (c128vector 1 2. 1/2+3i)) => (1.+0.i 2.+0.i .5+3.i))
(check (values (f32? 1) (f64? 1/2) (c64? 1+i) (c128? 1.)) => #f #f #f #t)

;; Either side of the greatest fixnum.
(check (s64vector->list (s64vector (- (expt 2 60) 1) (expt 2 60) (- -1 (expt 2 60))))
       => (1152921504606846975 1152921504606846976 -1152921504606846977))

(check (values (u8vector 1 2) (u8vector-ref #u8(7) 0) (bytevector? (s8vector))) => #u8(1 2) 7 #f)
(check (values (equal? (u8vector 1) (u8vector 1)) (equal? (s8vector 1) (s8vector 1))) => #t #f)
(show (f64vector 1.) (c64vector))

(show-error (f64vector-ref (f64vector 1.) 1)
            (f64vector-ref (f64vector 1.) 0.)
            (f64vector-length (f32vector))
            (u8vector-set! (u8vector 1) 1 2)
            (make-s16vector -1)
            (make-c128vector (expt 2 59))
            (s16vector 1 40000)
            (list->s16vector '(1 . 2))
            (s16vector->list (s16vector 1) 0 2))

(report)
