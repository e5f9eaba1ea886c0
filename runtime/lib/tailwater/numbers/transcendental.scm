;;; Exponentials, logarithms and trigonometry. The results are always inexact.

(define-syntax %elementary
  (syntax-rules ()
    ((_ z on-double on-number)
     (if (real? z) (on-double (%real->flonum z)) (on-number z)))))

(define (exp z) (%elementary z %fl-exp %number-exp))
(define (sin z) (%elementary z %fl-sin %number-sin))
(define (cos z) (%elementary z %fl-cos %number-cos))
(define (tan z) (%elementary z %fl-tan %number-tan))

(define (asin z)
  (if (and (%flonum? z) (<= (%fl-abs z) 1.0)) (%fl-asin z) (%number-asin z)))

(define (acos z)
  (if (and (%flonum? z) (<= (%fl-abs z) 1.0)) (%fl-acos z) (%number-acos z)))

(define (%fixnum-or-flonum? x) (or (%flonum? x) (%fixnum? x)))

(define atan
  (case-lambda
    ((z) (%elementary z %fl-atan %number-atan))
    ((y x) (if (and (%fixnum-or-flonum? y) (%fixnum-or-flonum? x))
               (%fl-atan2 (%real->flonum y) (%real->flonum x))
               (%real-atan2 y x)))))

;; The two usual bases have their own routines, which are exact at the powers of the base.
(define log
  (case-lambda
    ((z) (if (and (%fixnum-or-flonum? z) (not (negative? z)))
             (%fl-log (%real->flonum z))
             (%number-log z)))
    ((z base)
     (let ((simple? (and (%fixnum-or-flonum? z) (%fixnum-or-flonum? base) (positive? z))))
       (cond ((and simple? (= base 2)) (%fl-log2 (%real->flonum z)))
             ((and simple? (= base 10)) (%fl-log10 (%real->flonum z)))
             (else (/ (log z) (log base))))))))
