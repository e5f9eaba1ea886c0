;;; Folds and maps over a range of a string, and changes of case.

(%define-on-substring (string-fold combine seed text) ((text start end))
  (do ((index start (+ index 1)) (seed seed (combine (string-ref text index) seed)))
      ((>= index end) seed)))

(%define-on-substring (string-fold-right combine seed text) ((text start end))
  (do ((index (- end 1) (- index 1)) (seed seed (combine (string-ref text index) seed)))
      ((< index start) seed)))

(%define-on-substring (string-for-each-index visit text) ((text start end))
  (do ((index start (+ index 1))) ((>= index end))
    (visit index)))

(%define-on-substring (string-map! procedure text) ((text start end))
  (do ((index start (+ index 1))) ((>= index end))
    (string-set! text index (procedure (string-ref text index)))))

;; After the string, the report's procedure takes more strings and the SRFI's a range. This takes either.
(define-syntax %define-extended-walk
  (syntax-rules ()
    ((_ name walk)
     (define name
       (case-lambda
         ((procedure text) (walk procedure text))
         ((procedure text third)
          (if (string? third) (walk procedure text third) (name procedure text third (string-length text))))
         ((procedure text third fourth)
          (if (string? third)
              (walk procedure text third fourth)
              (begin (%check-range third fourth (string-length text))
                     (walk procedure (substring text third fourth)))))
         ((procedure text . others) (apply walk procedure text others)))))))

(%define-extended-walk srfi-13:string-map string-map)
(%define-extended-walk srfi-13:string-for-each string-for-each)

(%define-on-substring (srfi-13:string-upcase text) ((text start end)) (string-upcase (substring text start end)))
(%define-on-substring (string-upcase! text) ((text start end)) (string-map! char-upcase text start end))
(%define-on-substring (string-downcase! text) ((text start end)) (string-map! char-downcase text start end))

(%define-on-substring (srfi-13:string-downcase text) ((text start end))
  (string-downcase (substring text start end)))

;; Title case differs from upper case only for four Latin digraphs, and for Georgian, which has none.
(define (%char-titlecase character)
  (let ((code (char->integer character)))
    (cond ((<= #x1C4 code #x1CC) (integer->char (+ #x1C5 (* 3 (quotient (- code #x1C4) 3)))))
          ((<= #x1F1 code #x1F3) #\x1F2)
          ((<= #x10D0 code #x10FF) character)
          (else (char-upcase character)))))

(%define-on-substring (string-titlecase! text) ((text start end))
  (let loop ((index start) (after-cased? #f))
    (when (< index end)
      (let ((character (string-ref text index)))
        (string-set! text index (if after-cased? (char-downcase character) (%char-titlecase character)))
        (loop (+ index 1)
              (or (char-lower-case? character) (char-upper-case? character) (%title-case? character)))))))

(%define-on-substring (string-titlecase text) ((text start end))
  (let ((result (substring text start end)))
    (string-titlecase! result)
    result))
