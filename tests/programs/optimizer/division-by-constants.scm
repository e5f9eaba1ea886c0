;;; Division by a constant is done by multiplying or shifting. It must agree with the machine's division,
;;; which is used for a divisor that is read.
(import (scheme base) (scheme read) (scheme write))

(define one (read))
(define largest (- (expt 2 60) one))
(define disagreements '())

(define (dividends divisor)
  (let ((top (* divisor (quotient largest divisor))))
    (apply append
           (map (lambda (n) (list n (- n) (- n one) (- one n) (- -1 n)))
                (list one divisor (* 5 divisor) (quotient top 2) top largest)))))

(define-syntax compare
  (syntax-rules ()
    ((_ divisor ...)
     (begin
       (let ((unknown (* one divisor)))
         (for-each (lambda (n)
                     (unless (equal? (list (quotient n divisor) (remainder n divisor) (modulo n divisor))
                                     (list (quotient n unknown) (remainder n unknown) (modulo n unknown)))
                       (set! disagreements (cons (list n divisor) disagreements))))
                   (dividends divisor)))
       ...))))

(compare 1 2 3 7 8 10 641 1024 1000000007 4294967296 576460752303423488 576460752303423489
         1152921504606846975 -1 -2 -7 -1152921504606846976)
(write disagreements)
(newline)
(write (list (quotient (- -1 largest) -1) (modulo (- one 8) 4) (remainder (- one 8) 4) (quotient (- one 8) 4)))
(newline)
