;;; The hash functions that several SRFIs export. Each has one binding, so that a program can import
;;; those SRFIs together.

(define-library (tailwater hashing)
  (import (scheme base) (scheme char) (tailwater primitives) (tailwater checks))
  (export hash hash-by-identity string-hash string-ci-hash %hash-limit %hash-within %scramble)
  (begin
    (define %hash-limit #x100000000)

    ;; A number below the limit, to whose low bits every bit of the fixnum contributes.
    (define (%scramble n)
      (%fx-and (%fx-shift-right (%fx-wrap*+ (%fx-xor n (%fx-shift-right n 30)) 712544676207699905 0) 29)
               (- %hash-limit 1)))

    ;; A bound of zero is no bound.
    (define-syntax %hash-within
      (syntax-rules ()
        ((_ bound code)
         (cond ((eq? bound 0) code)
               ((and (exact-integer? bound) (> bound 0)) (modulo code bound))
               (else (%fail-type "expected a non-negative exact integer as the bound, got" bound))))))

    (%define-with-defaults (hash object) ((bound 0))
      (%hash-within bound (%runtime tw_stable_hash object #t)))

    (%define-with-defaults (hash-by-identity object) ((bound 0))
      (%hash-within bound (%runtime tw_stable_hash object #f)))

    (%define-with-defaults (string-hash text) ((bound 0) (start 0) (end (string-length text)))
      (%check-range start end (string-length text))
      (%hash-within bound (%runtime tw_string_hash text start end)))

    (%define-with-defaults (string-ci-hash text) ((bound 0) (start 0) (end (string-length text)))
      (%check-range start end (string-length text))
      (%hash-within bound (string-hash (string-foldcase (substring text start end)))))))
