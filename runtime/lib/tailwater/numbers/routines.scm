;;; The numeric routines of the runtime and of the C library, and the checks that come before them.
;;;
;;; These are macros, so that a failed check is reported under the name of the procedure that the
;;; program called.

(define-syntax %define-routine
  (syntax-rules ()
    ((_ name routine)
     (define-syntax name
       (syntax-rules ()
         ((_ . arguments) ((%primitive %call-runtime) 'routine . arguments)))))))

(define %inexact-complex? (%primitive %inexact-complex?))
(define %flonums->complex (%primitive %flonums->complex))
(define %inexact-real-part (%primitive %inexact-real-part))
(define %inexact-imaginary-part (%primitive %inexact-imaginary-part))

(%define-routine %real->double tw_real_to_double)
(%define-routine %double->exact tw_double_to_exact)
(%define-routine %exact-numerator tw_numerator)
(%define-routine %exact-denominator tw_denominator)
(%define-routine %complex-real tw_real_part)
(%define-routine %complex-imaginary tw_imaginary_part)
(%define-routine %exact-real-part tw_exact_real_part)
(%define-routine %exact-imaginary-part tw_exact_imaginary_part)

;; Unlike `%flonums->complex`, this does not tell the optimizer to expect complex numbers.
(%define-routine %doubles->complex tw_make_inexact_complex)

(%define-routine %reals->number tw_make_rectangular)
(%define-routine %complex-magnitude tw_magnitude)
(%define-routine %real-atan2 tw_atan2)
(%define-routine %integer-odd? tw_integer_is_odd)
(%define-routine %integer-gcd tw_gcd)
(%define-routine %integer-sqrt tw_integer_sqrt)
(%define-routine %fixnum-sqrt tw_fixnum_sqrt)
(%define-routine %number-sqrt tw_sqrt)

;; A power is #f if it is too large, and #t if it needs a division by zero.
(%define-routine %integer-power tw_integer_power)
(%define-routine %double-power tw_double_power)
(%define-routine %flonum-expt tw_flonum_expt)
(%define-routine %number-expt tw_expt)

(%define-routine %number-exp tw_exp)
(%define-routine %number-log tw_log)
(%define-routine %number-sin tw_sin)
(%define-routine %number-cos tw_cos)
(%define-routine %number-tan tw_tan)
(%define-routine %number-asin tw_asin)
(%define-routine %number-acos tw_acos)
(%define-routine %number-atan tw_atan)

(%define-routine %fl-exp exp)
(%define-routine %fl-log log)
(%define-routine %fl-log2 log2)
(%define-routine %fl-log10 log10)
(%define-routine %fl-sin sin)
(%define-routine %fl-cos cos)
(%define-routine %fl-tan tan)
(%define-routine %fl-asin asin)
(%define-routine %fl-acos acos)
(%define-routine %fl-atan atan)
(%define-routine %fl-atan2 atan2)
(%define-routine %fl-hypot hypot)
(%define-routine %fl-pow pow)

;; Reading gives #t for a number that is too large.
(%define-routine %format-number tw_number_to_string)
(%define-routine %parse-number tw_string_to_number)

;; In the macros below, `x` must be a variable.

(define-syntax %checked-number
  (syntax-rules ()
    ((_ x) (if (number? x) x (%fail-type "expected a number, got" x)))))

(define-syntax %checked-real
  (syntax-rules ()
    ((_ x) (if (real? x) x (%fail-type "expected a real number, got" x)))))

(define-syntax %real->flonum
  (syntax-rules ()
    ((_ x) (cond ((%flonum? x) x)
                 ((%fixnum? x) (%fixnum->flonum x))
                 (else (%real->double x))))))

(define-syntax %flonum->exact
  (syntax-rules ()
    ((_ x) (if (and (< (%fl-abs x) 1e18) (= x (%fixnum->flonum (%flonum->fixnum x))))
               (%flonum->fixnum x)
               (or (%double->exact x) (%fail-type "expected a finite number, got" x))))))

(define-syntax %integer->exact
  (syntax-rules ()
    ((_ x) (cond ((exact-integer? x) x)
                 ((integer? x) (exact x))
                 (else (%fail-type "expected an integer, got" x))))))
