;;; Strings, and the comparisons of characters that need no Unicode tables.

(define-library (tailwater strings)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater lists))
  (export char=? char<? char>? char<=? char>=? string=? string<? string>? string<=? string>=?
          make-string string list->string string->list substring string-copy string-copy!
          string-fill! string-append)
  (begin
    (%define-comparison (char=? a b) (= (char->integer a) (char->integer b)))
    (%define-comparison (char<? a b) (< (char->integer a) (char->integer b)))
    (%define-comparison (char>? a b) (> (char->integer a) (char->integer b)))
    (%define-comparison (char<=? a b) (<= (char->integer a) (char->integer b)))
    (%define-comparison (char>=? a b) (>= (char->integer a) (char->integer b)))

    (define-syntax %string-order
      (syntax-rules ()
        ((_ a b) (%runtime tw_string_order a b))))

    (%define-comparison (string=? a b)
      (and (eq? (string-length a) (string-length b))
           (%runtime tw_string_equal a b)))
    (%define-comparison (string<? a b) (< (%string-order a b) 0))
    (%define-comparison (string>? a b) (> (%string-order a b) 0))
    (%define-comparison (string<=? a b) (<= (%string-order a b) 0))
    (%define-comparison (string>=? a b) (>= (%string-order a b) 0))

    ;; It has no flag that lets it be dropped, because it may exhaust the heap.
    (define-syntax %new-string
      (syntax-rules ()
        ((_ count fill) (%make-string count fill))))

    (define make-string
      (case-lambda
        ((count) (%check-count count) (%new-string count #\space))
        ((count fill) (%check-count count) (%new-string count fill))))

    (define-syntax %string-of-list
      (syntax-rules ()
        ((_ characters)
         (let ((result (%new-string (%checked-length characters) #\space)))
           (let loop ((index 0) (tail characters))
             (if (pair? tail)
                 (begin (string-set! result index (car tail)) (loop (%fx+ index 1) (cdr tail)))
                 result))))))

    (define string
      (case-lambda
        ((character) (%new-string 1 character))
        (characters (%string-of-list characters))))

    (define (list->string characters) (%string-of-list characters))

    (%define-with-range (string->list source) (start end (string-length source))
      (let loop ((index (- end 1)) (result '()))
        (if (< index start) result (loop (- index 1) (cons (string-ref source index) result)))))

    (define (substring source start end)
      (%check-range start end (string-length source))
      (%runtime tw_substring source start end))

    (%define-with-range (string-copy source) (start end (string-length source))
      (%runtime tw_substring source start end))

    (%define-with-range (string-copy! target at source) (start end (string-length source))
      (%check-destination at (- end start) (string-length target))
      (%runtime tw_string_move target at source start end))

    (%define-with-range (string-fill! target fill) (start end (string-length target))
      (%runtime tw_string_fill target fill start end))

    (define string-append
      (case-lambda
        ((a b) (%runtime tw_string_append_2 a b))
        ((a b c) (%runtime tw_string_append_3 a b c))
        (sources
         (do ((rest sources (cdr rest))) ((null? rest))
           (unless (string? (car rest)) (%fail-type "expected a string, got" (car rest))))
         (%runtime tw_string_append_list sources))))))
