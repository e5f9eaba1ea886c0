;;; Comparing ranges of two strings. Case is folded one character at a time, so that indices agree.

;; How many characters the ranges have in common at their starts, or else at their ends.
(define-syntax %common-length
  (syntax-rules (prefix suffix)
    ((_ prefix same? (a a-start a-end) (b b-start b-end))
     (%count-while (count (min (- a-end a-start) (- b-end b-start)))
                   (same? (string-ref a (+ a-start count)) (string-ref b (+ b-start count)))))
    ((_ suffix same? (a a-start a-end) (b b-start b-end))
     (%count-while (count (min (- a-end a-start) (- b-end b-start)))
                   (same? (string-ref a (- a-end count 1)) (string-ref b (- b-end count 1)))))))

(define-syntax %count-while
  (syntax-rules ()
    ((_ (count most) test)
     (let ((limit most))
       (let loop ((count 0))
         (if (and (< count limit) test) (loop (+ count 1)) count))))))

(define-syntax %define-affix
  (syntax-rules ()
    ((_ length-name test-name side same?)
     (begin
       (%define-on-two-substrings (length-name a b) ((a a-start a-end) (b b-start b-end))
         (%common-length side same? (a a-start a-end) (b b-start b-end)))
       (%define-on-two-substrings (test-name a b) ((a a-start a-end) (b b-start b-end))
         (= (%common-length side same? (a a-start a-end) (b b-start b-end)) (- a-end a-start)))))))

(%define-affix string-prefix-length string-prefix? prefix eq?)
(%define-affix string-suffix-length string-suffix? suffix eq?)
(%define-affix string-prefix-length-ci string-prefix-ci? prefix char-ci=?)
(%define-affix string-suffix-length-ci string-suffix-ci? suffix char-ci=?)

(define-syntax %define-string-compare
  (syntax-rules ()
    ((_ name same? less?)
     (%define-on-two-substrings (name a b if-less if-same if-greater) ((a a-start a-end) (b b-start b-end))
       (let* ((count (%common-length prefix same? (a a-start a-end) (b b-start b-end)))
              (i (+ a-start count))
              (j (+ b-start count)))
         (cond ((= i a-end) (if (= j b-end) (if-same i) (if-less i)))
               ((and (< j b-end) (less? (string-ref a i) (string-ref b j))) (if-less i))
               (else (if-greater i))))))))

(%define-string-compare string-compare eq? char<?)
(%define-string-compare string-compare-ci char-ci=? char-ci<?)

;; Each row names a relation and its twin that ignores case, then says which outcomes satisfy them.
(define-syntax %define-string-relations
  (syntax-rules ()
    ((_ (name folding-name . outcomes) ...)
     (begin (%define-string-relation name string-compare . outcomes) ...
            (%define-string-relation folding-name string-compare-ci . outcomes) ...))))

(define-syntax %define-string-relation
  (syntax-rules ()
    ((_ name compare outcome ...)
     (%define-on-two-substrings (name a b) ((a a-start a-end) (b b-start b-end))
       (compare a b (lambda (index) outcome) ... a-start a-end b-start b-end)))))

(%define-string-relations
 (string= string-ci= #f #t #f)
 (string<> string-ci<> #t #f #t)
 (string< string-ci< #t #f #f)
 (string> string-ci> #f #f #t)
 (string<= string-ci<= #t #t #f)
 (string>= string-ci>= #f #t #t))

(define string-hash-ci string-ci-hash)
