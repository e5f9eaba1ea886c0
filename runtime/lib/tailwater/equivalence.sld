;;; Structural equality, and the comparisons and conversions of booleans and symbols.

(define-library (tailwater equivalence)
  (import (tailwater core) (tailwater primitives) (tailwater checks))
  (export equal? boolean=? symbol=? symbol->string string->symbol)
  (begin
    (define (equal? a b)
      (or (eq? a b)
          (and (not (%immediate? a))
               (not (%immediate? b))
               (%runtime tw_equal a b))))

    (%define-comparison (boolean=? a b)
      (if (and (boolean? a) (boolean? b))
          (eq? a b)
          (%fail-type "expected a boolean, got" (if (boolean? a) b a))))

    (%define-comparison (symbol=? a b)
      (if (and (symbol? a) (symbol? b))
          (eq? a b)
          (%fail-type "expected a symbol, got" (if (symbol? a) b a))))

    (define (symbol->string symbol)
      (%runtime tw_symbol_to_string symbol))

    (define (string->symbol string)
      (%runtime tw_string_to_symbol string))))
