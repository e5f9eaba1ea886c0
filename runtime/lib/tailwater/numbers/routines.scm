;;; The numeric routines of the runtime and of the C library, and the checks that come before them.
;;;
;;; These are macros, so that a failed check is reported under the name of the procedure that the
;;; program called. One routine may have several names, each with the result kinds of its case.

(define-syntax %define-routine
  (syntax-rules ()
    ((_ name signature)
     (define-syntax name
       (syntax-rules ()
         ((_ . arguments) ((%primitive %call-runtime) 'signature . arguments)))))))

(define %inexact-complex? (%primitive %inexact-complex?))
(define %flonums->complex (%primitive %flonums->complex))
(define %inexact-real-part (%primitive %inexact-real-part))
(define %inexact-imaginary-part (%primitive %inexact-imaginary-part))

(%define-routine %real->double (tw_real_to_double (real) double pure))
(%define-routine %double->exact (tw_double_to_exact (double) (exact-integer ratio false) pure allocates))
(%define-routine %exact-numerator (tw_numerator (real) (exact-integer) pure))
(%define-routine %exact-denominator (tw_denominator (real) (exact-integer) pure))
(%define-routine %complex-real (tw_real_part (number) (real) pure))
(%define-routine %complex-imaginary (tw_imaginary_part (number) (real) pure))
(%define-routine %exact-real-part (tw_real_part (number) (exact-integer ratio) pure))
(%define-routine %exact-imaginary-part (tw_imaginary_part (number) (exact-integer ratio) pure))

;; Unlike `%flonums->complex`, this does not tell the optimizer to expect complex numbers.
(%define-routine %doubles->complex
  (tw_make_inexact_complex (double double) (inexact-complex) pure allocates))

(%define-routine %reals->number (tw_make_rectangular (real real) (number) pure allocates))
(%define-routine %complex-magnitude (tw_magnitude (number) (real) pure allocates))
(%define-routine %real-atan2 (tw_atan2 (real real) double pure))
(%define-routine %integer-odd? (tw_integer_is_odd (exact-integer) (boolean) pure))
(%define-routine %integer-gcd (tw_gcd (exact-integer exact-integer) (exact-integer) pure allocates))
(%define-routine %integer-sqrt (tw_integer_sqrt (exact-integer) (exact-integer) pure allocates))
(%define-routine %fixnum-sqrt (tw_sqrt (fixnum) (fixnum flonum complex) pure allocates))
(%define-routine %number-sqrt (tw_sqrt (number) (number) pure allocates))

;; A power is #f if it is too large, and #t if it needs a division by zero.
(%define-routine %integer-power
  (tw_integer_power (exact-integer fixnum) (exact-integer false) pure allocates))
(%define-routine %double-power (tw_double_power (double fixnum) double pure))
(%define-routine %flonum-expt (tw_expt (flonum flonum) (flonum inexact-complex) pure allocates))
(%define-routine %number-expt (tw_expt (number number) (number boolean) pure allocates))

(%define-routine %number-exp (tw_exp (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-log (tw_log (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-sin (tw_sin (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-cos (tw_cos (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-tan (tw_tan (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-asin (tw_asin (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-acos (tw_acos (number) (flonum inexact-complex) pure allocates))
(%define-routine %number-atan (tw_atan (number) (flonum inexact-complex) pure allocates))

(%define-routine %fl-exp (exp (double) double pure))
(%define-routine %fl-log (log (double) double pure))
(%define-routine %fl-log2 (log2 (double) double pure))
(%define-routine %fl-log10 (log10 (double) double pure))
(%define-routine %fl-sin (sin (double) double pure))
(%define-routine %fl-cos (cos (double) double pure))
(%define-routine %fl-tan (tan (double) double pure))
(%define-routine %fl-asin (asin (double) double pure))
(%define-routine %fl-acos (acos (double) double pure))
(%define-routine %fl-atan (atan (double) double pure))
(%define-routine %fl-atan2 (atan2 (double double) double pure))
(%define-routine %fl-hypot (hypot (double double) double pure))
(%define-routine %fl-pow (pow (double double) double pure))

;; Reading gives #t for a number that is too large.
(%define-routine %format-number (tw_number_to_string (number fixnum) (string) reads allocates))
(%define-routine %parse-number (tw_string_to_number (string fixnum) (number boolean) reads allocates))

;; In the macros below, `x` must be a variable.

(define-syntax %checked-number
  (syntax-rules ()
    ((_ x) (if (number? x) x (%fail "expected a number, got" x)))))

(define-syntax %checked-real
  (syntax-rules ()
    ((_ x) (if (real? x) x (%fail "expected a real number, got" x)))))

(define-syntax %real->flonum
  (syntax-rules ()
    ((_ x) (cond ((%flonum? x) x)
                 ((%fixnum? x) (%fixnum->flonum x))
                 (else (%real->double x))))))

(define-syntax %flonum->exact
  (syntax-rules ()
    ((_ x) (if (and (< (%fl-abs x) 1e18) (= x (%fixnum->flonum (%flonum->fixnum x))))
               (%flonum->fixnum x)
               (or (%double->exact x) (%fail "expected a finite number, got" x))))))

(define-syntax %integer->exact
  (syntax-rules ()
    ((_ x) (cond ((exact-integer? x) x)
                 ((integer? x) (exact x))
                 (else (%fail "expected an integer, got" x))))))
