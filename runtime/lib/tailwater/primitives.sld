;;; The procedures that the compiler implements, each under its own name.

(define-library (tailwater primitives)
  (import (tailwater core))
  (export
   pair? null? symbol? string? char? vector? bytevector? procedure? boolean? eof-object? number?
   real? exact-integer? port? not eq? eqv? %fixnum? %flonum? %bignum? %ratio? %complex? %immediate?
   %eof-object cons car cdr set-car! set-cdr! vector-length vector-ref vector-set! string-length
   string-ref string-set! bytevector-length bytevector-u8-ref bytevector-u8-set! char->integer
   integer->char %make-vector %make-string %make-bytevector
   %vector-move! %vector-fill! %subvector quotient remainder modulo
   %fx-and %fx-or %fx-xor %fx-shift-right %fx-shift-left %fx+ %fx-wrap*+ %fixnum->flonum
   %and %or %xor %shift-left %shift-right
   %flonum->fixnum %fl-sqrt %fl-abs %fl-negate %fl-floor %fl-ceiling %fl-truncate %fl-round %apply
   %call-with-continuation %resume %values? %vector->values %values->vector %fail %fail-type
   %immediate-bits %fx-count-ones %fx-bit-length %fx-trailing-zeros %fl-copy-sign)
  (begin
    ;; Type tests. `%immediate?` is true where `eq?` decides `eqv?` and `equal?`.
    (define pair? (%primitive pair?))
    (define null? (%primitive null?))
    (define symbol? (%primitive symbol?))
    (define string? (%primitive string?))
    (define char? (%primitive char?))
    (define vector? (%primitive vector?))
    (define bytevector? (%primitive bytevector?))
    (define procedure? (%primitive procedure?))
    (define boolean? (%primitive boolean?))
    (define eof-object? (%primitive eof-object?))
    (define number? (%primitive number?))
    (define real? (%primitive real?))
    (define exact-integer? (%primitive exact-integer?))
    (define port? (%primitive port?))
    (define not (%primitive not))
    (define eq? (%primitive eq?))
    (define eqv? (%primitive eqv?))
    (define %fixnum? (%primitive %fixnum?))
    (define %flonum? (%primitive %flonum?))
    (define %bignum? (%primitive %bignum?))
    (define %ratio? (%primitive %ratio?))
    (define %complex? (%primitive %complex?))
    (define %immediate? (%primitive %immediate?))
    (define %eof-object (%primitive %eof-object))

    ;; Data structures.
    (define cons (%primitive cons))
    (define car (%primitive car))
    (define cdr (%primitive cdr))
    (define set-car! (%primitive set-car!))
    (define set-cdr! (%primitive set-cdr!))
    (define vector-length (%primitive vector-length))
    (define vector-ref (%primitive vector-ref))
    (define vector-set! (%primitive vector-set!))
    (define string-length (%primitive string-length))
    (define string-ref (%primitive string-ref))
    (define string-set! (%primitive string-set!))
    (define bytevector-length (%primitive bytevector-length))
    (define bytevector-u8-ref (%primitive bytevector-u8-ref))
    (define bytevector-u8-set! (%primitive bytevector-u8-set!))
    (define char->integer (%primitive char->integer))
    (define integer->char (%primitive integer->char))
    (define %immediate-bits (%primitive %immediate-bits))

    ;; These check their types but not their ranges, which the caller checks first.
    (define %make-vector (%primitive %make-vector))
    (define %make-string (%primitive %make-string))
    (define %make-bytevector (%primitive %make-bytevector))
    (define %vector-move! (%primitive %vector-move!))
    (define %vector-fill! (%primitive %vector-fill!))
    (define %subvector (%primitive %subvector))

    ;; Arithmetic.
    (define quotient (%primitive quotient))
    (define remainder (%primitive remainder))
    (define modulo (%primitive modulo))
    (define %fx-and (%primitive %fx-and))
    (define %fx-or (%primitive %fx-or))
    (define %fx-xor (%primitive %fx-xor))
    (define %fx-shift-right (%primitive %fx-shift-right))
    (define %fx-shift-left (%primitive %fx-shift-left))
    (define %fx+ (%primitive %fx+))
    (define %fx-wrap*+ (%primitive %fx-wrap*+))
    (define %and (%primitive %and))
    (define %or (%primitive %or))
    (define %xor (%primitive %xor))
    (define %shift-left (%primitive %shift-left))
    (define %shift-right (%primitive %shift-right))
    (define %fx-count-ones (%primitive %fx-count-ones))
    (define %fx-bit-length (%primitive %fx-bit-length))
    (define %fx-trailing-zeros (%primitive %fx-trailing-zeros))
    (define %fixnum->flonum (%primitive %fixnum->flonum))
    (define %flonum->fixnum (%primitive %flonum->fixnum))
    (define %fl-sqrt (%primitive %fl-sqrt))
    (define %fl-abs (%primitive %fl-abs))
    (define %fl-negate (%primitive %fl-negate))
    (define %fl-copy-sign (%primitive %fl-copy-sign))
    (define %fl-floor (%primitive %fl-floor))
    (define %fl-ceiling (%primitive %fl-ceiling))
    (define %fl-truncate (%primitive %fl-truncate))
    (define %fl-round (%primitive %fl-round))

    ;; Control.
    (define %apply (%primitive %apply))
    (define %call-with-continuation (%primitive %call-with-continuation))
    (define %resume (%primitive %resume))
    (define %values? (%primitive %values?))
    (define %vector->values (%primitive %vector->values))
    (define %values->vector (%primitive %values->vector))

    ;; (%fail message irritant ...) raises an error. `%fail-type` does the same for an irritant that is not
    ;; the kind of value that was expected, which `tailwater check` may warn of from its type alone.
    (define %fail (%primitive %fail))
    (define %fail-type (%primitive %fail-type))))
