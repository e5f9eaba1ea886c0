;; Reduced products agree with exact arithmetic at the edges of the fixnums, and on other kinds of number.
(import (scheme base) (scheme read) (scheme write))
(define numbers (read))
(define divisors (read))
(define total 0)
(define (add! weight value) (set! total (+ total (* weight value))))
(define (each items visit) (for-each visit items))
(each numbers
      (lambda (a)
        (each numbers
              (lambda (b)
                (each numbers
                      (lambda (c)
                        (each divisors
                              (lambda (m)
                                (add! 1 (modulo (+ (* a b) c) m))
                                (add! 3 (remainder (+ c (* a b)) m))
                                (add! 5 (modulo (* a b) m))))
                        (add! 7 (modulo (+ (* a b) c) 4294967296))
                        (add! 11 (modulo (* a b) 576460752303423488))
                        (add! 13 (remainder (+ (* a b) c) 4294967296))
                        (add! 1 (modulo (+ (* a b) c) 1))))))))
(write total)
(newline)
(each (read)
      (lambda (operands)
        (write (guard (e ((error-object? e) (error-object-irritants e)))
                 (apply (lambda (a b c m) (modulo (+ (* a b) c) m)) operands)))
        (newline)))
