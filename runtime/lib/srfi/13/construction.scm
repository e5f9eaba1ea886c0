;;; Strings made from parts of others. Every result is fresh.

(define (string-null? text) (eq? (string-length text) 0))

(%define-with-defaults (substring/shared text start) ((end (string-length text)))
  (%check-range start end (string-length text))
  (substring text start end))

(define-syntax %define-cut
  (syntax-rules ()
    ((_ (name size count) start end)
     (define (name text count)
       (let ((size (string-length text)))
         (%check-count count)
         (when (> count size) (%fail "the string has fewer characters than" count))
         (substring text start end))))))

(%define-cut (string-take size count) 0 count)
(%define-cut (string-drop size count) count size)
(%define-cut (string-take-right size count) (- size count) size)
(%define-cut (string-drop-right size count) 0 (- size count))

(%define-on-substring (string-pad text size) ((fill #\space) (text start end))
  (%check-count size)
  (let ((result (%new-string size fill)) (kept (min size (- end start))))
    (string-copy! result (- size kept) text (- end kept) end)
    result))

(%define-on-substring (string-pad-right text size) ((fill #\space) (text start end))
  (%check-count size)
  (let ((result (%new-string size fill)))
    (string-copy! result 0 text start (min end (+ start size)))
    result))

(%define-on-substring (string-replace text insert from to) ((insert start end))
  (%check-range from to (string-length text))
  (string-append (substring text 0 from) (substring insert start end) (string-copy text to)))

(%define-on-substring (string-reverse! text) ((text start end))
  (do ((low start (+ low 1)) (high (- end 1) (- high 1))) ((>= low high))
    (let ((saved (string-ref text low)))
      (string-set! text low (string-ref text high))
      (string-set! text high saved))))

(%define-on-substring (string-reverse text) ((text start end))
  (let ((result (substring text start end)))
    (string-reverse! result)
    result))

(define (reverse-list->string characters)
  (let ((result (%string-of-list characters)))
    (string-reverse! result)
    result))

(define-syntax %check-strings
  (syntax-rules ()
    ((_ texts)
     (do ((rest texts (cdr rest)) (left (%checked-length texts) (- left 1))) ((eq? left 0))
       (unless (string? (car rest)) (%fail-type "expected a string, got" (car rest)))))))

(define (%concatenate-strings texts) (%runtime tw_string_append_list texts))

(define (string-concatenate texts)
  (%check-strings texts)
  (%concatenate-strings texts))

(%define-with-defaults (string-concatenate-reverse texts) ((final "") (end (string-length final)))
  (%check-strings texts)
  (%check-range 0 end (string-length final))
  (%concatenate-strings (reverse (cons (substring final 0 end) texts))))

(define string-concatenate/shared string-concatenate)
(define string-concatenate-reverse/shared string-concatenate-reverse)
(define string-append/shared string-append)

(%define-with-defaults (string-join texts) ((delimiter " ") (grammar 'infix))
  (%check-strings texts)
  (%check-grammar grammar)
  (unless (string? delimiter) (%fail-type "expected a string, got" delimiter))
  (if (null? texts)
      (if (eq? grammar 'strict-infix) (%fail "strict-infix needs at least one string") (string))
      (let ((delimited (let loop ((rest texts))
                         (cond ((pair? rest) (cons delimiter (cons (car rest) (loop (cdr rest)))))
                               ((eq? grammar 'suffix) (list delimiter))
                               (else '())))))
        (%concatenate-strings (if (eq? grammar 'prefix) delimited (cdr delimited))))))

;; The part from `from` to `to` of the range repeated without end in both directions.
(define-syntax %replicated
  (syntax-rules ()
    ((_ text from to start end)
     (begin
       (unless (and (exact-integer? from) (exact-integer? to) (<= from to) (%fixnum? (- to from)))
         (%fail-type "expected a range of exact integers, got" from to))
       (cond ((= from to) (string))
             ((= start end) (%fail "cannot repeat an empty string"))
             (else (%repeat-range text (+ start (modulo from (- end start))) (- to from) start end)))))))

(define (%repeat-range text first size start end)
  (let ((result (make-string size)))
    (do ((at 0 (+ at 1)) (index first (if (= (+ index 1) end) start (+ index 1)))) ((>= at size) result)
      (string-set! result at (string-ref text index)))))

(%define-on-substring (xsubstring text from) ((to (+ from (string-length text))) (text start end))
  (%replicated text from to start end))

(%define-on-substring (string-xcopy! target at text from)
    ((to (+ from (string-length text))) (text start end))
  (let ((part (%replicated text from to start end)))
    (%check-destination at (string-length part) (string-length target))
    (string-copy! target at part)))

(define (string-tabulate character-at size)
  (%check-count size)
  (%collect-sequence ((make-string 0) %blank-string string-set! string-copy) (index size) (character-at index)))

;; Gives `result`, with the characters in reverse and the final string bound.
(define-syntax %define-string-unfold
  (syntax-rules ()
    ((_ (name base characters final) result)
     (%define-with-defaults (name stop? character-of next seed) ((base "") (final-of (lambda (seed) "")))
       (let loop ((seed seed) (reversed '()))
         (if (stop? seed)
             (let ((characters (%string-of-list reversed)) (final (final-of seed))) result)
             (let ((character (character-of seed)))
               (loop (next seed) (cons character reversed)))))))))

(%define-string-unfold (string-unfold base reversed final) (string-append base (string-reverse reversed) final))
(%define-string-unfold (string-unfold-right base reversed final) (string-append final reversed base))
