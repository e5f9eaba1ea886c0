;;; Every numeric procedure of the report.
;;;
;;; Each tests for fixnums and flonums first and is small enough to inline, so that a call on a known
;;; type comes down to a few instructions, and flow analysis sees exactly which kinds it may return.

(define-library (tailwater numbers)
  (import (tailwater core) (tailwater primitives) (scheme base))
  (export
   * + - / < <= = > >= abs acos angle asin atan ceiling complex? cos denominator even? exact
   exact->inexact exact-integer-sqrt exact-integer? exact? exp expt finite? floor floor-quotient
   floor-remainder floor/ gcd imag-part inexact inexact->exact inexact? infinite? integer? lcm log
   magnitude make-polar make-rectangular max min modulo nan? negative? number->string number?
   numerator odd? positive? quotient rational? rationalize real-part real? remainder round sin sqrt
   square string->number tan truncate truncate-quotient truncate-remainder truncate/ zero?)
  (include "numbers/routines.scm"
           "numbers/predicates.scm"
           "numbers/arithmetic.scm"
           "numbers/integers.scm"
           "numbers/rationals.scm"
           "numbers/complex.scm"
           "numbers/powers.scm"
           "numbers/transcendental.scm"
           "numbers/text.scm"))
