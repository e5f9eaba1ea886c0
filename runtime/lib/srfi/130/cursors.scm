;;; Cursors, and the procedures that SRFI 13 lacks or defines otherwise.

(define (string-cursor? object) (and (%fixnum? object) (>= object 0)))

(define-syntax %checked-cursor
  (syntax-rules ()
    ((_ cursor) (if (string-cursor? cursor) cursor (%fail-type "expected a string cursor, got" cursor)))
    ((_ text cursor)
     (if (<= (%checked-cursor cursor) (string-length text))
         cursor
         (%fail "the cursor is outside the string:" cursor)))))

(define-syntax %moved-cursor
  (syntax-rules ()
    ((_ text cursor distance)
     (let ((moved (+ (%checked-cursor text cursor) distance)))
       (if (<= 0 moved (string-length text)) moved (%fail "the cursor would leave the string, from" cursor))))))

(define (string-cursor-start text) (%checked-cursor text 0))
(define (string-cursor-end text) (string-length text))
(define (string-cursor-next text cursor) (%moved-cursor text cursor 1))
(define (string-cursor-prev text cursor) (%moved-cursor text cursor -1))
(define (string-cursor-forward text cursor count) (%check-count count) (%moved-cursor text cursor count))
(define (string-cursor-back text cursor count) (%check-count count) (%moved-cursor text cursor (- count)))
(define (string-cursor-diff text start end) (- (%checked-cursor text end) (%checked-cursor text start)))
;; The #f of a `string-contains` that found nothing stays #f.
(define (string-cursor->index text cursor) (and cursor (%checked-cursor text cursor)))
(define (string-index->cursor text index) (%checked-cursor text index))

(define (string-cursor=? a b) (= (%checked-cursor a) (%checked-cursor b)))
(define (string-cursor<? a b) (< (%checked-cursor a) (%checked-cursor b)))
(define (string-cursor>? a b) (> (%checked-cursor a) (%checked-cursor b)))
(define (string-cursor<=? a b) (<= (%checked-cursor a) (%checked-cursor b)))
(define (string-cursor>=? a b) (>= (%checked-cursor a) (%checked-cursor b)))

(define (string-ref/cursor text cursor) (string-ref text cursor))
(define string->list/cursors string->list)
(define string->vector/cursors string->vector)
(define substring/cursors substring/shared)
(define string-copy/cursors string-copy)
(define string-for-each-cursor string-for-each-index)
(%define-string-filter string-remove #f)

(%define-on-substring (string-replicate text from to) ((text start end))
  (%replicated text from to start end))

(define-syntax %define-cursor-search
  (syntax-rules ()
    ((_ name seek wanted)
     (%define-on-substring (name text criterion) ((text start end))
       (seek wanted criterion text start end)))))

(%define-cursor-search srfi-130:string-index %seek-forward #t)
(%define-cursor-search srfi-130:string-index-right %seek-backward #t)
(%define-cursor-search srfi-130:string-skip %seek-forward #f)
(%define-cursor-search srfi-130:string-skip-right %seek-backward #f)

(%define-substring-search string-contains-right tw_string_search_backward)

(%define-on-substring (string-split text delimiter) ((grammar 'infix) (limit #f) (text start end))
  (define width (string-length delimiter))
  ;; An empty delimiter stands between each two characters.
  (define (next-delimiter from)
    (if (= width 0)
        (and (< (+ from 1) end) (+ from 1))
        (string-contains text delimiter from end)))
  (%check-grammar grammar)
  (when limit (%check-count limit))
  (if (= start end)
      (if (eq? grammar 'strict-infix) (%fail "strict-infix needs a string that is not empty") '())
      (let ((fields (let split ((from start) (splits 0))
                      (let ((to (and (not (eq? splits limit)) (next-delimiter from))))
                        (cond (to (cons (substring text from to) (split (+ to width) (+ splits 1))))
                              ((and (= from end) (eq? grammar 'suffix)) '())
                              (else (list (substring text from end))))))))
        (if (and (eq? grammar 'prefix) (string-null? (car fields))) (cdr fields) fields))))
