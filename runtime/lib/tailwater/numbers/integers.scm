;;; Integer division and divisors. All accept inexact integers.

(define (truncate-quotient n d) (quotient n d))
(define (truncate-remainder n d) (remainder n d))
(define (floor-remainder n d) (modulo n d))

(define (floor-quotient n d)
  (let ((q (quotient n d)))
    (if (or (eq? (< n 0) (< d 0)) (= (remainder n d) 0))
        q
        (- q 1))))

;; For exact integers a multiplication is cheaper than a second division.
(define (truncate/ n d)
  (let ((q (quotient n d)))
    (values q (if (exact-integer? q) (- n (* q d)) (remainder n d)))))

(define (floor/ n d)
  (let* ((q (quotient n d))
         (r (if (exact-integer? q) (- n (* q d)) (remainder n d))))
    (if (or (eq? (< r 0) (< d 0)) (= r 0))
        (values q r)
        (values (- q 1) (modulo n d)))))

(define gcd
  (case-lambda
    ((a b) (if (and (exact-integer? a) (exact-integer? b))
               (%integer-gcd a b)
               (%real->double (%integer-gcd (%integer->exact a) (%integer->exact b)))))
    (rest (%fold-arguments gcd 0 rest))))

(define (%integer-lcm a b)
  (if (eq? a 0)
      0
      (abs (* b (quotient a (%integer-gcd a b))))))

(define lcm
  (case-lambda
    ((a b) (if (and (exact-integer? a) (exact-integer? b))
               (%integer-lcm a b)
               (%real->double (%integer-lcm (%integer->exact a) (%integer->exact b)))))
    (rest (%fold-arguments lcm 1 rest))))
