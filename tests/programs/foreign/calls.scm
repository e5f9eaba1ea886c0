;;; Calls of libc and libm with each kind of argument and result, and the checks of the arguments.
(import (scheme base) (scheme file) (scheme write) (tailwater ffi))

(define (show . items) (write items) (newline))
(define-syntax show-failure
  (syntax-rules ()
    ((_ expression)
     (guard (failure (#t (apply show (error-object-message failure) (error-object-irritants failure))))
       (show 'no-failure expression)))))

(define c-hypot (foreign-procedure "hypot" (double double) double))
(define c-fabsf (foreign-procedure "fabsf" (float) float))
(define c-ldexp (foreign-procedure "ldexp" (double int) double))
(show (c-hypot 3.0 4.0) (c-hypot 5 12) (c-fabsf -0.1) (c-ldexp 1/2 1000) (map c-hypot '(6 8.0) '(8 15)))

(define c-abs (foreign-procedure "abs" (int) int))
(define c-labs (foreign-procedure "labs" (long) long))
(define c-strtoll (foreign-procedure "strtoll" (string pointer int) int64))
(define c-strtoull (foreign-procedure "strtoull" (string pointer int) uint64))
(show (c-abs -2147483647) (c-labs (- 1 (expt 2 63))) (c-labs (- (expt 2 60))) (c-labs (- 1 (expt 2 60))))
(show (c-strtoll "-9223372036854775808" #f 10) (c-strtoll "-1152921504606846977" #f 10)
      (c-strtoull "ffffffffffffffff" #f 16))

(define c-alphabetic? (foreign-procedure "isalpha" (char) boolean))
(define c-upcase (foreign-procedure "toupper" (char) char))
(show (c-alphabetic? #\a) (c-alphabetic? #\1) (c-upcase #\q))

;; The result of `strchr` points into its argument.
(define c-strlen (foreign-procedure "strlen" (string) size_t))
(define c-strchr (foreign-procedure "strchr" (string char) string))
(define c-setlocale (foreign-procedure "setlocale" (int (nullable string)) string))
(show (c-strlen "") (c-strlen "λx") (c-strchr "key=välue" #\=) (c-strchr "key" #\=) (c-setlocale 6 #f))

;; Both kinds of register run out, and the function is variadic.
(define c-format
  (foreign-procedure "snprintf"
                     (bytevector size_t string int double long double int double string double int double
                      int double int double int double double double uint64)
                     int))
(let* ((buffer (make-bytevector 200))
       (length (c-format buffer 200 "%d %g %ld %g %d %g %s %g %d %g %d %g %d %g %d %g %g %g %lu"
                         -1 2.5 -3 4.5 5 6.5 "seven" 8.5 9 10.5 11 12.5 13 14.5 -15 16.5 17.5 18.5 (expt 2 63))))
  (show (utf8->string buffer 0 length)))

(define c-close (foreign-procedure "close" (int) int))
(set-foreign-errno! 0)
(let* ((before (foreign-errno))
       (status (c-close -1)))
  ;; The runtime's own failure must not show through.
  (guard (failure ((file-error? failure) #f)) (open-input-file "missing"))
  (show before status (foreign-errno)))
(set-foreign-errno! 0)
(let ((number (c-strtoll "99999999999999999999" #f 10)))
  (show number (foreign-errno)))

(show ((foreign-procedure (foreign-address "atoi") (string) int) "42"))

;; The names of types mean the same whatever the program binds.
(let ((string "abc") (size_t 0))
  (show ((foreign-procedure "strlen" (string) size_t) string) size_t))

(show-failure (c-abs (expt 2 31)))
(show-failure (c-abs 1.0))
(show-failure (c-labs (expt 2 63)))
(show-failure (c-format (bytevector) -1 "" 0 0 0 0 0 0 "" 0 0 0 0 0 0 0 0 0 0 0 0))
(show-failure (c-format "text" 0 "" 0 0 0 0 0 0 "" 0 0 0 0 0 0 0 0 0 0 0 0))
(show-failure (c-hypot 1 +i))
(show-failure (c-strlen #f))
(show-failure (c-strlen "a\x0;b"))
(show-failure (c-strtoll "1" 4096 10))
(show-failure (c-upcase #\λ))
(show-failure (apply c-abs '(1 2)))

;; C's `exit` loses no output.
((foreign-procedure "exit" (int) void) 0)
