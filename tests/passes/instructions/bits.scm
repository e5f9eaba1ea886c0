;; On fixnums, the operations of SRFIs 143 and 151 are done in line, and call no routine.
;; stdin: -44 10
;; stdout: (4 6 2 43 -34 -11)
;; present: clif measure popcnt
;; present: clif measure clz
;; present: clif measure ctz
;; absent: opt measure runtime
(import (scheme base) (scheme read) (scheme write) (scheme bitwise) (scheme fixnum))
(define (measure i j)
  (list (fxbit-count i) (fxlength i) (fxfirst-set-bit i) (bitwise-not i) (bitwise-xor i (fxand j 255))
        (arithmetic-shift i -2)))
(write (apply (if (eof-object? (peek-char)) list measure) (list (read) (read))))
