;;; Arithmetic that accepts and returns only fixnums. A result that does not fit is an error.

(define fx-width 61)
(define fx-greatest 1152921504606846975)
(define fx-least -1152921504606846976)

(define (fixnum? x) (%fixnum? x))

(define-syntax %checked-fixnum
  (syntax-rules ()
    ((_ i) (if (%fixnum? i) i (%fail-type "expected a fixnum, got" i)))))

(define-syntax %define-on-fixnums
  (syntax-rules ()
    ((_ (name i ...) result)
     (define (name i ...) (let* ((i (%checked-fixnum i)) ...) result)))))

(define-syntax %fitting
  (syntax-rules ()
    ((_ expression)
     (let ((result expression))
       (if (%fixnum? result) result (%fail "the result is not a fixnum:" result))))))

(%define-comparison (fx=? i j) (= (%checked-fixnum i) (%checked-fixnum j)))
(%define-comparison (fx<? i j) (< (%checked-fixnum i) (%checked-fixnum j)))
(%define-comparison (fx>? i j) (> (%checked-fixnum i) (%checked-fixnum j)))
(%define-comparison (fx<=? i j) (<= (%checked-fixnum i) (%checked-fixnum j)))
(%define-comparison (fx>=? i j) (>= (%checked-fixnum i) (%checked-fixnum j)))

(%define-on-fixnums (fxzero? i) (= i 0))
(%define-on-fixnums (fxpositive? i) (> i 0))
(%define-on-fixnums (fxnegative? i) (< i 0))
(%define-on-fixnums (fxodd? i) (odd? i))
(%define-on-fixnums (fxeven? i) (even? i))

(define fxmax
  (case-lambda
    ((i j) (max (%checked-fixnum i) (%checked-fixnum j)))
    ((i . rest) (%fold-arguments fxmax (%checked-fixnum i) rest))))

(define fxmin
  (case-lambda
    ((i j) (min (%checked-fixnum i) (%checked-fixnum j)))
    ((i . rest) (%fold-arguments fxmin (%checked-fixnum i) rest))))

(%define-on-fixnums (fx+ i j) (%fitting (+ i j)))
(%define-on-fixnums (fx- i j) (%fitting (- i j)))
(%define-on-fixnums (fx* i j) (%fitting (* i j)))
(%define-on-fixnums (fxneg i) (%fitting (- 0 i)))
(%define-on-fixnums (fxquotient i j) (%fitting (quotient i j)))
(%define-on-fixnums (fxremainder i j) (remainder i j))
(%define-on-fixnums (fxabs i) (%fitting (abs i)))
(%define-on-fixnums (fxsquare i) (%fitting (* i i)))
(%define-on-fixnums (fxsqrt i) (exact-integer-sqrt i))

(define (%with-carry n)
  (if (%fixnum? n)
      (values n 0)
      (let-values (((carry rest) (balanced/ n (* -2 fx-least))))
        (values rest carry))))

(%define-on-fixnums (fx+/carry i j k) (%with-carry (+ i j k)))
(%define-on-fixnums (fx-/carry i j k) (%with-carry (- i j k)))
(%define-on-fixnums (fx*/carry i j k) (%with-carry (+ (* i j) k)))

(define-syntax %fixnum-operator
  (syntax-rules ()
    ((_ identity combine)
     (case-lambda
       ((i j) (combine i j))
       ((i j k) (combine (combine i j) k))
       (all (%fold-arguments combine identity all))))))

(define fxand (%fixnum-operator -1 %fx-and))
(define fxior (%fixnum-operator 0 %fx-or))
(define fxxor (%fixnum-operator 0 %fx-xor))

(define (fxnot i) (%fx-xor i -1))

(define-syntax %checked-shift
  (syntax-rules ()
    ((_ count)
     (if (and (>= count 0) (<= count 60)) count (%fail-type "expected a count from 0 to 60, got" count)))))

(%define-on-fixnums (fxarithmetic-shift i count) (%fitting (arithmetic-shift i count)))
(%define-on-fixnums (fxarithmetic-shift-left i count) (%fitting (arithmetic-shift i (%checked-shift count))))
(%define-on-fixnums (fxarithmetic-shift-right i count) (%fx-shift-right i (%checked-shift count)))
(%define-on-fixnums (fxbit-count i) (bit-count i))
(%define-on-fixnums (fxlength i) (integer-length i))
(%define-on-fixnums (fxif mask i j) (bitwise-if mask i j))
(%define-on-fixnums (fxbit-set? index i) (bit-set? index i))
(%define-on-fixnums (fxfirst-set-bit i) (first-set-bit i))
(%define-on-fixnums (fxbit-field i start end) (%fitting (bit-field i start end)))
(%define-on-fixnums (fxbit-field-rotate i count start end) (%fitting (bit-field-rotate i count start end)))
(%define-on-fixnums (fxbit-field-reverse i start end) (%fitting (bit-field-reverse i start end)))

(define (fxcopy-bit index i set?) (%fitting (copy-bit index (%checked-fixnum i) set?)))
