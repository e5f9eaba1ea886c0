;; On fixnums, the operations of SRFIs 143 and 151 are done in line, and call no routine.
;; stdin: -44 10
;; stdout: (4 6 2 43 -34 -11)
;; present: clif measure popcnt
;; present: clif measure clz
;; present: clif measure ctz
;; absent: opt measure runtime
(import (scheme base) (scheme read) (scheme write) (scheme bitwise) (scheme fixnum))
;; The recursion keeps the procedure apart from the program's input and output.
(define (measure i j)
  (if (pair? i)
      (vector (measure (car i) j) (measure (cdr i) j))
      (list (fxbit-count i) (fxlength i) (fxfirst-set-bit i) (bitwise-not i) (bitwise-xor i (fxand j 255))
            (arithmetic-shift i -2))))
(write (measure (read) (read)))
