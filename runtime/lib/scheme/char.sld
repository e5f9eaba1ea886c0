;;; Character classes and case. ASCII is decided here, and the rest of Unicode in Rust.

(define-library (scheme char)
  (import (scheme base) (only (tailwater primitives) %fx-or)
          (only (tailwater checks) %runtime %define-comparison))
  (export char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case? digit-value
          char-upcase char-downcase char-foldcase string-upcase string-downcase string-foldcase
          char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?
          string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?)
  (begin
    (define-syntax %within?
      (syntax-rules ()
        ((_ low code high) (let ((value code)) (and (<= low value) (<= value high))))))

    ;; Gives `ascii`, with `code` bound, for an ASCII character, and asks the routine about any other.
    (define-syntax %by-code
      (syntax-rules ()
        ((_ (code character) ascii routine)
         (let ((code (char->integer character)))
           (if (< code 128) ascii (%runtime routine character))))))

    (define (char-alphabetic? character)
      (%by-code (code character) (%within? 97 (%fx-or code 32) 122) tw_char_is_alphabetic))

    (define (char-numeric? character)
      (%by-code (code character) (%within? 48 code 57) tw_char_is_numeric))

    (define (char-whitespace? character)
      (%by-code (code character) (or (= code 32) (%within? 9 code 13)) tw_char_is_whitespace))

    (define (char-upper-case? character)
      (%by-code (code character) (%within? 65 code 90) tw_char_is_upper_case))

    (define (char-lower-case? character)
      (%by-code (code character) (%within? 97 code 122) tw_char_is_lower_case))

    (define (digit-value character)
      (%by-code (code character) (and (%within? 48 code 57) (- code 48)) tw_digit_value))

    (define (char-upcase character)
      (%by-code (code character)
                (if (%within? 97 code 122) (integer->char (- code 32)) character)
                tw_char_upcase))

    (define-syntax %lowered
      (syntax-rules ()
        ((_ character routine)
         (%by-code (code character)
                   (if (%within? 65 code 90) (integer->char (+ code 32)) character)
                   routine))))

    (define (char-downcase character) (%lowered character tw_char_downcase))
    (define (char-foldcase character) (%lowered character tw_char_foldcase))

    (define-syntax %folded-code
      (syntax-rules ()
        ((_ character) (char->integer (%lowered character tw_char_foldcase)))))

    (%define-comparison (char-ci=? a b) (= (%folded-code a) (%folded-code b)))
    (%define-comparison (char-ci<? a b) (< (%folded-code a) (%folded-code b)))
    (%define-comparison (char-ci>? a b) (> (%folded-code a) (%folded-code b)))
    (%define-comparison (char-ci<=? a b) (<= (%folded-code a) (%folded-code b)))
    (%define-comparison (char-ci>=? a b) (>= (%folded-code a) (%folded-code b)))

    (define (string-upcase text) (%runtime tw_string_upcase text))
    (define (string-downcase text) (%runtime tw_string_downcase text))
    (define (string-foldcase text) (%runtime tw_string_foldcase text))

    (define-syntax %folded-order
      (syntax-rules ()
        ((_ a b) (%runtime tw_string_folded_order a b))))

    (%define-comparison (string-ci=? a b) (= (%folded-order a b) 0))
    (%define-comparison (string-ci<? a b) (< (%folded-order a b) 0))
    (%define-comparison (string-ci>? a b) (> (%folded-order a b) 0))
    (%define-comparison (string-ci<=? a b) (<= (%folded-order a b) 0))
    (%define-comparison (string-ci>=? a b) (>= (%folded-order a b) 0))))
