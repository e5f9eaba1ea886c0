;;; C's types, and how a value of each is checked and converted.

;; (%with-c-type type (next operand ...)) is (next operand ... description). A description is
;;
;;   (variable machine-type size exported imported)
;;
;; where `exported` converts the Scheme value of a fresh `variable` to an operand of `%foreign`, and
;; `imported` converts a result back. Each type is aligned to its size.
(define-syntax %with-c-type
  (syntax-rules ()
    ((_ (modifier type) (next operand ...))
     (%case-spelling modifier
       ((nullable) (%with-c-type type (%make-c-type-nullable type (next operand ...))))
       (else (syntax-error "this is not a C type:" (modifier type)))))
    ((_ type next)
     (%case-spelling type
       ((int8 int8_t signed-char)
        (%narrow-c-type next int8 1 -128 127 "expected an exact integer from -128 to 127, got"))
       ((uint8 uint8_t unsigned-char)
        (%narrow-c-type next uint8 1 0 255 "expected an exact integer from 0 to 255, got"))
       ((int16 int16_t short)
        (%narrow-c-type next int16 2 -32768 32767 "expected an exact integer from -32768 to 32767, got"))
       ((uint16 uint16_t unsigned-short)
        (%narrow-c-type next uint16 2 0 65535 "expected an exact integer from 0 to 65535, got"))
       ((int32 int32_t int)
        (%narrow-c-type next int32 4 -2147483648 2147483647
                        "expected an exact integer from -2^31 to 2^31-1, got"))
       ((uint32 uint32_t unsigned unsigned-int)
        (%narrow-c-type next uint32 4 0 4294967295 "expected an exact integer from 0 to 2^32-1, got"))
       ((int64 int64_t long long-long ssize_t ptrdiff_t intptr_t off_t time_t)
        (%describe-c-type next value int64 8 (%to-c-int64 value) value))
       ((uint64 uint64_t unsigned-long unsigned-long-long size_t uintptr_t)
        (%describe-c-type next value uint64 8 (%to-c-uint64 value) value))
       ((float) (%describe-c-type next value float 4 (%to-c-double value) value))
       ((double) (%describe-c-type next value double 8 (%to-c-double value) value))
       ((bool) (%describe-c-type next value uint8 1 (%to-c-truth value) (not (eq? value 0))))
       ((boolean) (%describe-c-type next value int32 4 (%to-c-truth value) (not (eq? value 0))))
       ((char) (%describe-c-type next value uint8 1 (%to-c-char value) (integer->char value)))
       ((pointer void*) (%describe-c-type next value int64 8 (%to-c-pointer value) (%from-c-pointer value)))
       ((string) (%describe-c-type next value string 8 (%to-c-string value) value))
       ((bytevector)
        (%describe-c-type next value memory 8
                          (if (bytevector? value) value (%fail-type "expected a bytevector, got" value))
                          (syntax-error "C gives no length for a bytevector; use `pointer` and `pointer->bytevector`")))
       ((u8vector s8vector u16vector s16vector u32vector s32vector u64vector s64vector
         f32vector f64vector c64vector c128vector)
        (%describe-c-type next value memory 8 (%numeric-vector-bytes type value)
                          (syntax-error "C gives no length for a vector; use `pointer` in place of" type)))
       ((void) (%describe-c-type next value void 0 (syntax-error "only a result can be `void`") value))
       (else (syntax-error "this is not a C type:" type))))))

(define-syntax %describe-c-type
  (syntax-rules ()
    ((_ (next operand ...) . description) (next operand ... description))))

(define-syntax %narrow-c-type
  (syntax-rules ()
    ((_ next machine size least greatest message)
     (%describe-c-type next value machine size
                       (if (and (%fixnum? value) (<= least value) (<= value greatest))
                           value
                           (%fail-type message value))
                       value))))

(define-syntax %make-c-type-nullable
  (syntax-rules ()
    ((_ type next (value machine size exported imported))
     (%case-spelling type
       ((string bytevector pointer void* u8vector s8vector u16vector s16vector u32vector s32vector u64vector s64vector
         f32vector f64vector c64vector c128vector)
        (%describe-c-type next value machine size (if value exported 0) imported))
       (else (syntax-error "only `string`, `bytevector` and the numeric vectors can be nullable, not" type))))))

;; (%with-c-types (type ...) (next operand ...)) is (next operand ... (description ...)).
(define-syntax %with-c-types
  (syntax-rules ()
    ((_ () (next operand ...) description ...) (next operand ... (description ...)))
    ((_ (type . types) next description ...) (%with-c-type type (%with-c-types types next description ...)))))

;; Whether the machine type travels in a floating-point register.
(define-syntax %c-floating?
  (syntax-rules ()
    ((_ machine) (%case-spelling machine ((float double) #t) (else #f)))))

;; These are macros so that a failure is reported under the name that the program gave the function.

(define-syntax %to-c-int64
  (syntax-rules ()
    ((_ value)
     (if (or (%fixnum? value)
             (and (%bignum? value) (<= #x-8000000000000000 value) (<= value #x7fffffffffffffff)))
         value
         (%fail-type "expected an exact integer from -2^63 to 2^63-1, got" value)))))

(define-syntax %to-c-uint64
  (syntax-rules ()
    ((_ value)
     (if (if (%fixnum? value) (<= 0 value) (and (%bignum? value) (<= 0 value) (<= value #xffffffffffffffff)))
         value
         (%fail-type "expected an exact integer from 0 to 2^64-1, got" value)))))

(define-syntax %to-c-double
  (syntax-rules ()
    ((_ value)
     (cond ((%flonum? value) value)
           ((real? value) (inexact value))
           (else (%fail-type "expected a real number, got" value))))))

(define-syntax %to-c-truth
  (syntax-rules ()
    ((_ value) (if (boolean? value) (if value 1 0) (%fail-type "expected a boolean, got" value)))))

(define-syntax %to-c-char
  (syntax-rules ()
    ((_ value)
     (if (and (char? value) (< (char->integer value) 256))
         (char->integer value)
         (%fail-type "expected a character up to U+00FF, got" value)))))

(define-syntax %to-c-string
  (syntax-rules ()
    ((_ value)
     (if (string? value)
         (or (%runtime tw_foreign_encode value)
             (%fail-type "expected a string with no null character, got" value))
         (%fail-type "expected a string, got" value)))))

(define-syntax %to-c-pointer
  (syntax-rules ()
    ((_ value)
     (cond ((pointer? value) (%pointer-address value))
           (value (%fail-type "expected a pointer or #f, got" value))
           (else 0)))))

(define-syntax %from-c-pointer
  (syntax-rules ()
    ((_ address) (if (eq? address 0) #f (%make-pointer address)))))
