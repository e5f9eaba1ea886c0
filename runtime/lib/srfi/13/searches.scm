;;; Finding characters and substrings.

;; The first index in the range whose character meets the criterion, or fails it if `wanted` is #f.
;; With none, it is `end`.
(define-syntax %seek-forward
  (syntax-rules ()
    ((_ wanted criterion text start end)
     (begin
       (%check-criterion criterion)
       (let loop ((index start))
         (if (and (< index end) (eq? wanted (not (%meets? criterion (string-ref text index)))))
             (loop (+ index 1))
             index))))))

;; The index just after the last such character. With none, it is `start`.
(define-syntax %seek-backward
  (syntax-rules ()
    ((_ wanted criterion text start end)
     (begin
       (%check-criterion criterion)
       (let loop ((index end))
         (if (and (> index start) (eq? wanted (not (%meets? criterion (string-ref text (- index 1))))))
             (loop (- index 1))
             index))))))

(define-syntax %define-index-searches
  (syntax-rules ()
    ((_ wanted forward backward)
     (begin
       (%define-on-substring (forward text criterion) ((text start end))
         (let ((index (%seek-forward wanted criterion text start end)))
           (and (< index end) index)))
       (%define-on-substring (backward text criterion) ((text start end))
         (let ((index (%seek-backward wanted criterion text start end)))
           (and (> index start) (- index 1))))))))

(%define-index-searches #t string-index string-index-right)
(%define-index-searches #f string-skip string-skip-right)

(%define-on-substring (string-trim text) ((criterion char-whitespace?) (text start end))
  (substring text (%seek-forward #f criterion text start end) end))

(%define-on-substring (string-trim-right text) ((criterion char-whitespace?) (text start end))
  (substring text start (%seek-backward #f criterion text start end)))

(%define-on-substring (string-trim-both text) ((criterion char-whitespace?) (text start end))
  (let ((start (%seek-forward #f criterion text start end)))
    (substring text start (%seek-backward #f criterion text start end))))

(%define-on-substring (string-tokenize text) ((criterion char-set:graphic) (text start end))
  (let loop ((end end) (tokens '()))
    (let* ((end (%seek-backward #t criterion text start end))
           (first (%seek-backward #f criterion text start end)))
      (if (= first end) tokens (loop first (cons (substring text first end) tokens))))))

;; In this and the next, the test of the last character is a tail call.
(%define-on-substring (string-any criterion text) ((text start end))
  (%check-criterion criterion)
  (and (< start end)
       (let loop ((index start))
         (if (= (+ index 1) end)
             (%meets? criterion (string-ref text index))
             (or (%meets? criterion (string-ref text index)) (loop (+ index 1)))))))

(%define-on-substring (string-every criterion text) ((text start end))
  (%check-criterion criterion)
  (or (= start end)
      (let loop ((index start))
        (if (= (+ index 1) end)
            (%meets? criterion (string-ref text index))
            (and (%meets? criterion (string-ref text index)) (loop (+ index 1)))))))

(%define-on-substring (string-count text criterion) ((text start end))
  (%check-criterion criterion)
  (do ((index start (+ index 1)) (count 0 (if (%meets? criterion (string-ref text index)) (+ count 1) count)))
      ((>= index end) count)))

;; Early texts of the SRFI put the string first, and programs were written to them.
(define-syntax %define-string-filter
  (syntax-rules ()
    ((_ name wanted)
     (%define-with-defaults (name first second) ((start 0) (end (string-length (if (string? first) first second))))
       (let ((criterion (if (string? first) second first)) (text (if (string? first) first second)))
         (%check-criterion criterion)
         (%check-range start end (string-length text))
         (let loop ((index start) (kept '()))
           (if (< index end)
               (let ((character (string-ref text index)))
                 (loop (+ index 1) (if (eq? wanted (not (%meets? criterion character))) kept (cons character kept))))
               (reverse-list->string kept))))))))

(%define-string-filter string-filter #t)
(%define-string-filter string-delete #f)

;; The routine gives the index of the first match, or of the last, or #f.
(define-syntax %define-substring-search
  (syntax-rules ()
    ((_ name routine)
     (%define-on-two-substrings (name text pattern) ((text start end) (pattern from to))
       (%runtime routine text start end pattern from to)))))

(%define-substring-search string-contains tw_string_search)
(%define-substring-search string-contains-ci tw_string_search_folded)
