;;; Numbers to and from strings.

(define-syntax %checked-radix
  (syntax-rules ()
    ((_ radix) (if (and (%fixnum? radix) (>= radix 2) (<= radix 36))
                   radix
                   (%fail-type "expected a radix from 2 to 36, got" radix)))))

(define number->string
  (case-lambda
    ((z) (%format-number z 10))
    ((z radix) (%format-number z (%checked-radix radix)))))

(define string->number
  (case-lambda
    ((text) (string->number text 10))
    ((text radix)
     (let ((result (%parse-number text (%checked-radix radix))))
       (cond ((number? result) result)
             (result (%fail "the exact number is too large:" text))
             (else #f))))))
