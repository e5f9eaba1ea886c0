;;; The search of Knuth, Morris and Pratt, for text that arrives in pieces.

;; `border` is the length of the longest proper prefix of the first `index` characters that also ends
;; them. A character that fails to match one like the pattern's first cannot start a match either.
(%define-on-substring (make-kmp-restart-vector pattern) ((same? char=?) (pattern start end))
  (let ((restarts (make-vector (- end start) -1)))
    (let loop ((index 1) (border 0))
      (if (< index (- end start))
          (let ((character (string-ref pattern (+ start index))))
            (unless (and (= border 0) (same? character (string-ref pattern start)))
              (vector-set! restarts index border))
            (loop (+ index 1) (kmp-step pattern restarts character border same? start)))
          restarts))))

(define (kmp-step pattern restarts character matched same? pattern-start)
  (do ((tried matched (vector-ref restarts tried)))
      ((or (eq? tried -1) (same? character (string-ref pattern (+ pattern-start tried)))) (+ tried 1))))

(%define-on-substring (string-kmp-partial-search pattern restarts text matched)
    ((same? char=?) (pattern-start 0) (text start end))
  (%check-count matched)
  (do ((index start (+ index 1))
       (matched matched (kmp-step pattern restarts (string-ref text index) matched same? pattern-start)))
      ((or (= matched (vector-length restarts)) (= index end))
       (if (= matched (vector-length restarts)) (- index) matched))))
