;;; Tests of a number's type and sign, and comparisons.

(define (complex? x) (number? x))

(define (%fl-finite? x) (< (%fl-abs x) +inf.0))

(define (rational? x)
  (if (%flonum? x) (%fl-finite? x) (real? x)))

(define (integer? x)
  (cond ((%fixnum? x) #t)
        ((%flonum? x) (= (- x (%fl-floor x)) 0.0))
        (else (%bignum? x))))

;; Both parts of a complex number have the same exactness.
(define (exact? z)
  (cond ((%fixnum? z) #t)
        ((%flonum? z) #f)
        (else (not (%flonum? (%complex-real z))))))

(define (inexact? z)
  (cond ((%fixnum? z) #f)
        ((%flonum? z) #t)
        (else (%flonum? (%complex-real z)))))

;; Whether `test` holds of `x` bound to some inexact part of `z`.
(define-syntax %some-flonum-part
  (syntax-rules ()
    ((_ (x z) test)
     (let ((holds? (lambda (x) (and (%flonum? x) test))))
       (if (real? z)
           (holds? z)
           (or (holds? (%complex-real z)) (holds? (%complex-imaginary z))))))))

(define (finite? z) (not (%some-flonum-part (x z) (not (%fl-finite? x)))))
(define (infinite? z) (%some-flonum-part (x z) (= (%fl-abs x) +inf.0)))
(define (nan? z) (%some-flonum-part (x z) (not (= x x))))

(define (zero? z)
  (cond ((%fixnum? z) (= z 0))
        ((%flonum? z) (= z 0.0))
        (else (and (%complex? (%checked-number z)) (= z 0)))))

(define-syntax %compare-with-zero
  (syntax-rules ()
    ((_ compare x)
     (cond ((%fixnum? x) (compare x 0))
           ((%flonum? x) (compare x 0.0))
           (else (compare (%checked-real x) 0))))))

(define (positive? x) (%compare-with-zero > x))
(define (negative? x) (%compare-with-zero < x))

(define (odd? n)
  (if (%fixnum? n)
      (not (eq? (%fx-and n 1) 0))
      (%integer-odd? (%integer->exact n))))

(define (even? n)
  (if (%fixnum? n)
      (eq? (%fx-and n 1) 0)
      (not (%integer-odd? (%integer->exact n)))))

;; The compiler implements each call with two arguments. A chain goes on after a false link, so that
;; a wrong argument is an error whatever the others are.
(define-syntax %comparison
  (syntax-rules ()
    ((_ compare checked)
     (case-lambda
       ((a b) (compare a b))
       ((a b c) (if (compare a b) (compare b c) (begin (checked c) #f)))
       ((a . rest)
        (let loop ((a (checked a)) (rest rest) (holds #t))
          (if (pair? rest)
              (loop (car rest) (cdr rest) (and (compare a (car rest)) holds))
              holds)))))))

(define = (%comparison = %checked-number))
(define < (%comparison < %checked-real))
(define > (%comparison > %checked-real))
(define <= (%comparison <= %checked-real))
(define >= (%comparison >= %checked-real))
