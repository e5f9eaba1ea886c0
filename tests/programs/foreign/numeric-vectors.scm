;; C reads and writes the elements of numeric vectors in place.
(import (scheme base) (scheme write) (srfi 160 base) (tailwater ffi))

(define (show . objects) (write objects) (newline))

;; Shows the bytes that C sees of the elements, and what Scheme sees once C has copied those to another vector.
(define-syntax round-trip
  (syntax-rules ()
    ((_ (type ->list size element ...) ...)
     (begin (let ((bytes (make-bytevector size)) (copy (type (* 0 element) ...)))
              ((foreign-procedure "memcpy" (bytevector type size_t) void) bytes (type element ...) size)
              ((foreign-procedure "memcpy" (type bytevector size_t) void) copy bytes size)
              (show bytes (->list copy)))
            ...))))

(round-trip (u8vector u8vector->list 2 1 255)
            (s8vector s8vector->list 2 1 -2)
            (u16vector u16vector->list 4 1 65534)
            (s16vector s16vector->list 4 1 -2)
            (u32vector u32vector->list 8 1 #xfffffffe)
            (s32vector s32vector->list 8 1 -2)
            (u64vector u64vector->list 16 1 #xfffffffffffffffe)
            (s64vector s64vector->list 16 1 -2)
            (f32vector f32vector->list 8 1. -2.)
            (f64vector f64vector->list 16 1. -2.)
            (c64vector c64vector->list 8 1.-2.i)
            (c128vector c128vector->list 16 1.-2.i))

;; The callback allocates, so the vector may move while C sorts it.
(define qsort (foreign-procedure "qsort" (f64vector size_t size_t pointer) void))
(define compare
  (foreign-callback (pointer pointer) int
                    (lambda (a b)
                      (let ((pair (f64vector (foreign-ref double a) (foreign-ref double b))))
                        (if (apply < (f64vector->list pair)) -1 1)))))
(define samples (f64vector 2.5 -1. 1e10 0.))
(qsort samples (f64vector-length samples) 8 compare)
(show (f64vector->list samples))

(define frexp (foreign-procedure "frexp" (double s32vector) double))
(let* ((exponent (make-s32vector 1)) (fraction (frexp 48. exponent)))
  (show fraction (s32vector-ref exponent 0)))

(define strtol (foreign-procedure "strtol" (string (nullable u64vector) int) long))
(let* ((end (u64vector 0)) (number (strtol "34" end 10)))
  (show (strtol "12" #f 10) number (positive? (u64vector-ref end 0))))

(for-each (lambda (call)
            (guard (condition (#t (apply show (error-object-message condition) (error-object-irritants condition))))
              (call)))
          (list (lambda () (qsort (f32vector) 0 8 compare))
                (lambda () (frexp 1. (make-bytevector 4)))
                (lambda () (frexp 1. #f))
                (lambda () (strtol "1" 0 10))))
