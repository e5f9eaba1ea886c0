;;; How the vectors of SRFIs 4 and 160 are held. It is apart from their procedures, which (tailwater ffi) does not need.
;;;
;;; A u8vector is a bytevector. Any other is a record around a bytevector of its elements, in the machine's byte order.
;;; The record holds the length too, so that a loop's test and a bounds check compare with the same value.

(define-library (tailwater numeric-vectors)
  (import (tailwater core) (tailwater primitives))
  (export
   %with-numeric-vector-type %numeric-vector-bytes u8vector? s8vector? u16vector? s16vector? u32vector? s32vector?
   u64vector? s64vector? f32vector? f64vector? c64vector? c128vector?)
  (begin
    (define (u8vector? object) (bytevector? object))
    (define (%wrap-u8 bytes size) bytes)
    (define (%u8-bytes bytes) bytes)

    (define-record-type <s8vector> (%wrap-s8 bytes size) s8vector? (bytes %s8-bytes) (size %s8-size))
    (define-record-type <u16vector> (%wrap-u16 bytes size) u16vector? (bytes %u16-bytes) (size %u16-size))
    (define-record-type <s16vector> (%wrap-s16 bytes size) s16vector? (bytes %s16-bytes) (size %s16-size))
    (define-record-type <u32vector> (%wrap-u32 bytes size) u32vector? (bytes %u32-bytes) (size %u32-size))
    (define-record-type <s32vector> (%wrap-s32 bytes size) s32vector? (bytes %s32-bytes) (size %s32-size))
    (define-record-type <u64vector> (%wrap-u64 bytes size) u64vector? (bytes %u64-bytes) (size %u64-size))
    (define-record-type <s64vector> (%wrap-s64 bytes size) s64vector? (bytes %s64-bytes) (size %s64-size))
    (define-record-type <f32vector> (%wrap-f32 bytes size) f32vector? (bytes %f32-bytes) (size %f32-size))
    (define-record-type <f64vector> (%wrap-f64 bytes size) f64vector? (bytes %f64-bytes) (size %f64-size))
    (define-record-type <c64vector> (%wrap-c64 bytes size) c64vector? (bytes %c64-bytes) (size %c64-size))
    (define-record-type <c128vector> (%wrap-c128 bytes size) c128vector? (bytes %c128-bytes) (size %c128-size))

    ;; (%with-numeric-vector-type type (next operand ...)) is (next operand ... is? wrap bytes size width message),
    ;; where `type` is a word such as `f64vector`, and `width` is the size of an element in bytes.
    (define-syntax %with-numeric-vector-type
      (syntax-rules ()
        ((_ type (next ...))
         (%case-spelling type
           ((u8vector) (next ... bytevector? %wrap-u8 %u8-bytes bytevector-length 1 "expected a u8vector, got"))
           ((s8vector) (next ... s8vector? %wrap-s8 %s8-bytes %s8-size 1 "expected an s8vector, got"))
           ((u16vector) (next ... u16vector? %wrap-u16 %u16-bytes %u16-size 2 "expected a u16vector, got"))
           ((s16vector) (next ... s16vector? %wrap-s16 %s16-bytes %s16-size 2 "expected an s16vector, got"))
           ((u32vector) (next ... u32vector? %wrap-u32 %u32-bytes %u32-size 4 "expected a u32vector, got"))
           ((s32vector) (next ... s32vector? %wrap-s32 %s32-bytes %s32-size 4 "expected an s32vector, got"))
           ((u64vector) (next ... u64vector? %wrap-u64 %u64-bytes %u64-size 8 "expected a u64vector, got"))
           ((s64vector) (next ... s64vector? %wrap-s64 %s64-bytes %s64-size 8 "expected an s64vector, got"))
           ((f32vector) (next ... f32vector? %wrap-f32 %f32-bytes %f32-size 4 "expected an f32vector, got"))
           ((f64vector) (next ... f64vector? %wrap-f64 %f64-bytes %f64-size 8 "expected an f64vector, got"))
           ((c64vector) (next ... c64vector? %wrap-c64 %c64-bytes %c64-size 8 "expected a c64vector, got"))
           ((c128vector) (next ... c128vector? %wrap-c128 %c128-bytes %c128-size 16 "expected a c128vector, got"))))))

    ;; Checks the type of a variable's value, and gives its bytevector.
    (define-syntax %numeric-vector-bytes
      (syntax-rules ()
        ((_ type object) (%with-numeric-vector-type type (%numeric-vector-bytes object)))
        ((_ object is? wrap bytes size width message) (if (is? object) (bytes object) (%fail-type message object)))))))
