;;; Making, combining and walking sets of characters.

;; A set with the characters of a list, and those of `base`.
(define-syntax %char-set-adding
  (syntax-rules ()
    ((_ characters base)
     (%char-set-of-boundaries
      (%unite-boundaries (%boundaries base) (%boundaries-of-string (%string-of-list characters)))))))

(define (char-set . characters) (%char-set-adding characters char-set:empty))
(define (char-set-adjoin set . characters) (%char-set-adding characters set))
(define (char-set-copy set) (%check-char-set set) set)

(%define-with-defaults (list->char-set characters) ((base char-set:empty))
  (%char-set-adding characters base))

(%define-with-defaults (string->char-set text) ((base char-set:empty))
  (unless (string? text) (%fail-type "expected a string, got" text))
  (%char-set-of-boundaries (%unite-boundaries (%boundaries base) (%boundaries-of-string text))))

(%define-with-defaults (char-set-filter test set) ((base char-set:empty))
  (%check-procedure test)
  (%char-set-of-boundaries (%unite-boundaries (%boundaries base) (%filter-boundaries test (%boundaries set)))))

;; Every assigned code is a character here, so there is never cause for an error.
(%define-with-defaults (ucs-range->char-set lower upper) ((error? #f) (base char-set:empty))
  (unless (and (exact-integer? lower) (exact-integer? upper) (<= 0 lower upper))
    (%fail-type "expected a range of codes, got" lower upper))
  (let* ((lower (min lower #x110000))
         (upper (min upper #x110000))
         (range (if (< lower upper) (vector lower upper) (vector))))
    (%char-set-of-boundaries
     (%unite-boundaries (%boundaries base) (%intersect-boundaries range %scalar-boundaries)))))

(%define-with-defaults (char-set-unfold stop? character-of next seed) ((base char-set:empty))
  (let loop ((seed seed) (characters '()))
    (if (stop? seed)
        (%char-set-adding characters base)
        (let ((character (character-of seed)))
          (loop (next seed) (cons character characters))))))

(define (char-set-map procedure set)
  (let ((collect (lambda (character mapped) (cons (procedure character) mapped))))
    (let ((mapped (%fold-boundaries collect '() (%boundaries set))))
      (%char-set-adding mapped char-set:empty))))

(define (->char-set object)
  (cond ((char-set? object) object)
        ((string? object) (string->char-set object))
        ((char? object) (char-set object))
        (else (%fail-type "expected a char-set, a string or a character, got" object))))

(define-syntax %combine-char-sets
  (syntax-rules ()
    ((_ merge first others)
     (do ((rest others (cdr rest)) (result first (merge result (%boundaries (car rest)))))
         ((null? rest) (%char-set-of-boundaries result))))))

(define (char-set-union . sets) (%combine-char-sets %unite-boundaries (vector) sets))
(define (char-set-intersection . sets) (%combine-char-sets %intersect-boundaries %scalar-boundaries sets))
(define (char-set-xor . sets) (%combine-char-sets %differ-boundaries (vector) sets))
(define (char-set-difference set . others) (%combine-char-sets %subtract-boundaries (%boundaries set) others))

(define (char-set-complement set)
  (%char-set-of-boundaries (%subtract-boundaries %scalar-boundaries (%boundaries set))))

(define (char-set-delete set . characters)
  (%char-set-of-boundaries
   (%subtract-boundaries (%boundaries set) (%boundaries-of-string (%string-of-list characters)))))

(define (char-set-diff+intersection set . others)
  (let ((difference (%combine-char-sets %subtract-boundaries (%boundaries set) others)))
    (values difference (char-set-difference set difference))))

(define char-set-unfold! char-set-unfold)
(define list->char-set! list->char-set)
(define string->char-set! string->char-set)
(define char-set-filter! char-set-filter)
(define ucs-range->char-set! ucs-range->char-set)
(define char-set-adjoin! char-set-adjoin)
(define char-set-delete! char-set-delete)
(define char-set-complement! char-set-complement)
(define char-set-union! char-set-union)
(define char-set-intersection! char-set-intersection)
(define char-set-difference! char-set-difference)
(define char-set-xor! char-set-xor)
(define char-set-diff+intersection! char-set-diff+intersection)

(define-syntax %define-set-relation
  (syntax-rules ()
    ((_ (name a b) test)
     (define (name . sets)
       (let loop ((a #f) (sets sets) (holds #t))
         (if (pair? sets)
             (let ((b (%boundaries (car sets)))) (loop b (cdr sets) (and holds (or (not a) test))))
             holds))))))

(%define-set-relation (char-set= a b) (equal? a b))
(%define-set-relation (char-set<= a b) (eq? (vector-length (%subtract-boundaries a b)) 0))

(%define-with-defaults (char-set-hash set) ((bound 0))
  (%hash-within bound (hash (%boundaries set))))

(define (char-set-size set)
  (let ((boundaries (%boundaries set)))
    (do ((index 0 (+ index 2))
         (size 0 (+ size (- (vector-ref boundaries (+ index 1)) (vector-ref boundaries index)))))
        ((>= index (vector-length boundaries)) size))))

(define (char-set-fold combine seed set) (%fold-boundaries combine seed (%boundaries set)))

(define (char-set-for-each visit set)
  (%fold-boundaries (lambda (character result) (visit character) result) (%unspecified) (%boundaries set)))

(define (char-set-count test set)
  (%fold-boundaries (lambda (character count) (if (test character) (+ count 1) count)) 0 (%boundaries set)))

(define (char-set->list set) (reverse (%fold-boundaries cons '() (%boundaries set))))
(define (char-set->string set) (%check-char-set set) (list->string (char-set->list set)))

;; A cursor is the code of a member, or #f past the last.
(define (%least-member-from boundaries code)
  (let ((count (%count-boundaries-to boundaries code)))
    (cond ((odd? count) code)
          ((< count (vector-length boundaries)) (vector-ref boundaries count))
          (else #f))))

(define-syntax %check-set-cursor
  (syntax-rules ()
    ((_ set cursor)
     (unless (and (%fixnum? cursor) (odd? (%count-boundaries-to (%boundaries set) cursor)))
       (%fail-type "expected a cursor at a member of the set, got" cursor)))))

(define (char-set-cursor set) (%least-member-from (%boundaries set) 0))
(define (end-of-char-set? cursor) (not cursor))
(define (char-set-ref set cursor) (%check-set-cursor set cursor) (integer->char cursor))

(define (char-set-cursor-next set cursor)
  (%check-set-cursor set cursor)
  (%least-member-from (%boundaries set) (+ cursor 1)))

(define (char-set-any test set)
  (let ((boundaries (%boundaries set)))
    (let loop ((code (%least-member-from boundaries 0)))
      (and code (or (test (integer->char code)) (loop (%least-member-from boundaries (+ code 1))))))))

(define (char-set-every test set)
  (let ((boundaries (%boundaries set)))
    (let loop ((code (%least-member-from boundaries 0)) (result #t))
      (if (and code result)
          (loop (%least-member-from boundaries (+ code 1)) (test (integer->char code)))
          result))))
