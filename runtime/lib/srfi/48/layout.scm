;;; Fields of fixed width and precision for `~f`, and indented lists for `~y`.

(define (%write-field object width digits port)
  (let ((text (cond ((string? object) object)
                    ((not (number? object)) (error "format: expected a number or a string, got" object))
                    ((not digits) (number->string object))
                    ((real? object) (%real-to-digits (inexact object) digits))
                    (else (%complex-to-digits (inexact object) digits)))))
    (write-string (make-string (max 0 (- width (string-length text))) #\space) port)
    (write-string text port)))

(define (%complex-to-digits z digits)
  (let ((imaginary (%real-to-digits (imag-part z) digits)))
    (string-append (%real-to-digits (real-part z) digits)
                   (if (char-numeric? (string-ref imaginary 0)) "+" "")
                   imaginary
                   "i")))

;; What is rounded is the decimal that `write` shows, so 5.015 is a tie although its flonum is below it.
(define (%real-to-digits x digits)
  (cond ((not (finite? x)) (number->string x))
        ((or (< x 0.0) (eqv? x -0.0)) (string-append "-" (%real-to-digits (- x) digits)))
        (else (let ((decimal (string->number (string-append "#e" (number->string x)))))
                (if (or (= x 0.0) (and (>= x 1e-3) (< x 1e11)))
                    (%fixed-point decimal digits)
                    (%with-exponent decimal digits))))))

(define (%fixed-point decimal digits)
  (let ((scale (expt 10 digits)))
    (let-values (((whole fraction) (truncate/ (round (* decimal scale)) scale)))
      (string-append (number->string whole) "." (string-copy (number->string (+ scale fraction)) 1)))))

;; A mantissa that would round to ten counts as ten.
(define (%with-exponent decimal digits)
  (let ((too-large (- 10 (/ 1/2 (expt 10 digits)))))
    (let loop ((mantissa decimal) (exponent 0))
      (cond ((>= mantissa too-large) (loop (/ mantissa 10) (+ exponent 1)))
            ((< (* mantissa 10) too-large) (loop (* mantissa 10) (- exponent 1)))
            (else (string-append (%fixed-point mantissa digits) "e" (number->string exponent)))))))

(define %line-width 79)

;; Whether `write` needed a datum label, or wrote something that looks like its first.
(define (%has-label? text)
  (let loop ((end 3))
    (and (<= end (string-length text))
         (or (string=? (substring text (- end 3) end) "#0=") (loop (+ end 1))))))

(define (%pretty-print object port)
  (%write-indented object 0 port)
  (newline port))

;; A list that is too long for its line has an element to a line. One with a cycle in it stays whole.
(define (%write-indented object column port)
  (let ((text (%formatted "~s" (list object))))
    (if (and (pair? object) (list? object) (> (+ column (string-length text)) %line-width) (not (%has-label? text)))
        (begin
          (write-char #\( port)
          (%write-indented (car object) (+ column 1) port)
          (for-each (lambda (element)
                      (newline port)
                      (write-string (make-string (+ column 1) #\space) port)
                      (%write-indented element (+ column 1) port))
                    (cdr object))
          (write-char #\) port))
        (write-string text port))))
