;;; Checks, loads and stores of elements. In each macro `type` is a word such as `f64vector`, and the other operands
;;; are variables or constants.

(define-syntax %numeric-vector-length
  (syntax-rules ()
    ((_ type object) (%with-numeric-vector-type type (%numeric-vector-length object)))
    ((_ object is? wrap bytes size width message) (if (is? object) (size object) (%fail-type message object)))))

(define-syntax %element-width
  (syntax-rules ()
    ((_ type) (%with-numeric-vector-type type (%element-width)))
    ((_ is? wrap bytes size width message) width)))

;; Loads are not checked against the bytevector, so it must hold `count` elements.
(define-syntax %wrap-elements
  (syntax-rules ()
    ((_ type contents count) (%with-numeric-vector-type type (%wrap-elements contents count)))
    ((_ contents count is? wrap bytes size width message) (wrap contents count))))

(define-syntax %fixnum-within?
  (syntax-rules ()
    ((_ value least greatest) (and (%fixnum? value) (<= least value) (<= value greatest)))))

(define-syntax %bignum-within?
  (syntax-rules ()
    ((_ value least greatest) (and (%bignum? value) (<= least value) (<= value greatest)))))

;; (%with-element-test type value (next operand ...)) is (next operand ... test message), where `test` says whether
;; the value can be stored.
(define-syntax %with-element-test
  (syntax-rules ()
    ((_ type value (next ...))
     (%case-spelling type
       ((u8vector) (next ... (%fixnum-within? value 0 255) "expected an exact integer from 0 to 255, got"))
       ((s8vector) (next ... (%fixnum-within? value -128 127) "expected an exact integer from -128 to 127, got"))
       ((u16vector) (next ... (%fixnum-within? value 0 65535) "expected an exact integer from 0 to 65535, got"))
       ((s16vector)
        (next ... (%fixnum-within? value -32768 32767) "expected an exact integer from -32768 to 32767, got"))
       ((u32vector) (next ... (%fixnum-within? value 0 #xffffffff) "expected an exact integer from 0 to 2^32-1, got"))
       ((s32vector)
        (next ... (%fixnum-within? value #x-80000000 #x7fffffff) "expected an exact integer from -2^31 to 2^31-1, got"))
       ((u64vector)
        (next ... (if (%fixnum? value) (<= 0 value) (%bignum-within? value 0 #xffffffffffffffff))
              "expected an exact integer from 0 to 2^64-1, got"))
       ((s64vector)
        (next ... (or (%fixnum? value) (%bignum-within? value #x-8000000000000000 #x7fffffffffffffff))
              "expected an exact integer from -2^63 to 2^63-1, got"))
       ((f32vector f64vector) (next ... (real? value) "expected a real number, got"))
       ((c64vector c128vector) (next ... (number? value) "expected a number, got"))))))

(define-syntax %check-element
  (syntax-rules ()
    ((_ type value) (%with-element-test type value (%check-element value)))
    ((_ value test message) (unless test (%fail-type message value)))))

;; An exact number can be stored in a vector of inexact ones, but is not itself an element.
(define-syntax %element?
  (syntax-rules ()
    ((_ type value) (%with-element-test type value (%element? type value)))
    ((_ type value test message)
     (%case-spelling type
       ((f32vector f64vector c64vector c128vector) (and test (inexact? value)))
       (else test)))))

;; (%with-element-layout type (next operand ...)) is (next operand ... kind machine-type shift), where an element takes
;; 2^shift bytes. A complex number is two of the machine type, the real part first, as in C.
(define-syntax %with-element-layout
  (syntax-rules ()
    ((_ type (next ...))
     (%case-spelling type
       ((u8vector) (next ... byte uint8 0))
       ((s8vector) (next ... integer int8 0))
       ((u16vector) (next ... integer uint16 1))
       ((s16vector) (next ... integer int16 1))
       ((u32vector) (next ... integer uint32 2))
       ((s32vector) (next ... integer int32 2))
       ((u64vector) (next ... integer uint64 3))
       ((s64vector) (next ... integer int64 3))
       ((f32vector) (next ... real float 2))
       ((f64vector) (next ... real double 3))
       ((c64vector) (next ... complex float 3))
       ((c128vector) (next ... complex double 4))))))

(define-syntax %imaginary-offset
  (syntax-rules ()
    ((_ offset shift) (%fx+ offset (%fx-shift-left 1 (- shift 1))))))

;; The caller has checked the index, and for a store the value.

(define-syntax %load-element
  (syntax-rules ()
    ((_ type bytes index) (%with-element-layout type (%load-element bytes index)))
    ((_ bytes index kind machine shift)
     (%case-spelling kind
       ((byte) (bytevector-u8-ref bytes index))
       ((integer real) (%foreign (load machine) bytes (%fx-shift-left index shift)))
       ((complex)
        (let ((offset (%fx-shift-left index shift)))
          (%flonums->complex (%foreign (load machine) bytes offset)
                             (%foreign (load machine) bytes (%imaginary-offset offset shift)))))))))

(define-syntax %store-element!
  (syntax-rules ()
    ((_ type bytes index value) (%with-element-layout type (%store-element! bytes index value)))
    ((_ bytes index value kind machine shift)
     (%case-spelling kind
       ((byte) (bytevector-u8-set! bytes index value))
       ((integer) (%foreign (store machine) bytes (%fx-shift-left index shift) value))
       ((real) (%foreign (store machine) bytes (%fx-shift-left index shift) (%real->flonum value)))
       ((complex)
        (let ((offset (%fx-shift-left index shift)) (x (real-part value)) (y (imag-part value)))
          (%foreign (store machine) bytes offset (%real->flonum x))
          (%foreign (store machine) bytes (%imaginary-offset offset shift) (%real->flonum y))))))))
