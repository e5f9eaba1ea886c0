;;; Bytevectors, and their conversion to and from strings.

(define-library (tailwater bytevectors)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers))
  (export make-bytevector bytevector bytevector-copy bytevector-copy! bytevector-append
          utf8->string string->utf8 %check-byte)
  (begin
    (define-syntax %check-byte
      (syntax-rules ()
        ((_ byte)
         (unless (and (%fixnum? byte) (<= 0 byte) (<= byte 255))
           (%fail-type "expected a byte, got" byte)))))

    ;; It has no flag that lets it be dropped, because it may exhaust the heap.
    (define-syntax %new-bytevector
      (syntax-rules ()
        ((_ count fill)
         (%make-bytevector count fill))))

    (define-syntax %move-bytes!
      (syntax-rules ()
        ((_ argument ...)
         (%runtime tw_bytevector_move argument ...))))

    (define make-bytevector
      (case-lambda
        ((count) (%check-count count) (%new-bytevector count 0))
        ((count fill) (%check-count count) (%check-byte fill) (%new-bytevector count fill))))

    (define (bytevector . bytes)
      (let ((result (do ((rest bytes (cdr rest)) (count 0 (%fx+ count 1)))
                        ((null? rest) (%new-bytevector count 0)))))
        (do ((rest bytes (cdr rest)) (index 0 (%fx+ index 1))) ((null? rest) result)
          (bytevector-u8-set! result index (car rest)))))

    (%define-with-range (bytevector-copy source) (start end (bytevector-length source))
      (%runtime tw_subbytevector source start end))

    (%define-with-range (bytevector-copy! target at source) (start end (bytevector-length source))
      (%check-destination at (- end start) (bytevector-length target))
      (%move-bytes! target at source start end))

    (define (bytevector-append . sources)
      (do ((rest sources (cdr rest))) ((null? rest))
        (unless (bytevector? (car rest)) (%fail-type "expected a bytevector, got" (car rest))))
      (%runtime tw_bytevector_append_list sources))

    ;; The routine gives the index of the first bad byte in place of a string.
    (%define-with-range (utf8->string source) (start end (bytevector-length source))
      (let ((result (%runtime tw_utf8_to_string source start end)))
        (if (string? result) result (%fail "invalid UTF-8 at index" result))))

    (%define-with-range (string->utf8 source) (start end (string-length source))
      (%runtime tw_string_to_utf8 source start end))))
