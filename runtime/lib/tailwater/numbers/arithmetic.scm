;;; The four operations, extremes and exactness. The compiler implements each direct call of `+`, `-`,
;;; `*` or `/` that has two arguments or more.

;; Combines `first` with each element of `rest`, from the left.
(define-syntax %fold-arguments
  (syntax-rules ()
    ((_ combine first rest)
     (let loop ((result first) (remaining rest))
       (if (pair? remaining)
           (let ((next (car remaining)))
             (loop (combine result next) (cdr remaining)))
           result)))))

(define +
  (case-lambda
    ((a b) (+ a b))
    (() 0)
    ((a) (%checked-number a))
    ((a b . rest) (%fold-arguments + (+ a b) rest))))

(define *
  (case-lambda
    ((a b) (* a b))
    (() 1)
    ((a) (%checked-number a))
    ((a b . rest) (%fold-arguments * (* a b) rest))))

;; Subtracting from zero would lose the sign of an inexact zero.
(define -
  (case-lambda
    ((a b) (- a b))
    ((a) (cond ((%fixnum? a) (- 0 a))
               ((%flonum? a) (%fl-negate a))
               (else (* -1 (%checked-number a)))))
    ((a b . rest) (%fold-arguments - (- a b) rest))))

(define /
  (case-lambda
    ((a b) (/ a b))
    ((a) (if (%flonum? a) (/ 1.0 a) (/ 1 a)))
    ((a b . rest) (%fold-arguments / (/ a b) rest))))

(define (square z) (* z z))

(define (abs x)
  (cond ((%fixnum? x) (if (< x 0) (- 0 x) x))
        ((%flonum? x) (%fl-abs x))
        ((< (%checked-real x) 0) (- 0 x))
        (else x)))

;; `b` if it beats `a`, and otherwise `a`. A NaN beats everything.
(define-syntax %extreme
  (syntax-rules ()
    ((_ beats? a b)
     (cond ((and (%fixnum? a) (%fixnum? b)) (if (beats? b a) b a))
           ((or (%flonum? a) (%flonum? b))
            (let ((x (%real->flonum a)) (y (%real->flonum b)))
              (cond ((beats? y x) y) ((= y y) x) (else y))))
           ((beats? b a) b)
           (else a)))))

(define max
  (case-lambda
    ((a b) (%extreme > a b))
    ((a b c) (max (max a b) c))
    ((a . rest) (%fold-arguments max (%checked-real a) rest))))

(define min
  (case-lambda
    ((a b) (%extreme < a b))
    ((a b c) (min (min a b) c))
    ((a . rest) (%fold-arguments min (%checked-real a) rest))))

(define (inexact z)
  (cond ((%fixnum? z) (%fixnum->flonum z))
        ((%flonum? z) z)
        ((real? z) (%real->double z))
        (else (%doubles->complex (%real->double (%complex-real z)) (%real->double (%complex-imaginary z))))))

(define (exact z)
  (cond ((%fixnum? z) z)
        ((%flonum? z) (%flonum->exact z))
        ((real? z) z)
        ((finite? (%checked-number z)) (%complex->exact z))
        (else (%fail-type "expected a finite number, got" z))))

(define (%complex->exact z)
  (define (convert x) (if (%flonum? x) (%flonum->exact x) x))
  (%reals->number (convert (%complex-real z)) (convert (%complex-imaginary z))))

(define exact->inexact inexact)
(define inexact->exact exact)
