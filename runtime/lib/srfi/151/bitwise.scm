;;; Exact integers as endless strings of bits in two's complement.

(define-syntax %checked-integer
  (syntax-rules ()
    ((_ i) (if (exact-integer? i) i (%fail-type "expected an exact integer, got" i)))))

(define (bitwise-not i) (%xor i -1))

;; The clauses for a few operands make no list.
(define-syntax %bitwise-operator
  (syntax-rules ()
    ((_ name identity combine)
     (case-lambda
       ((i j) (combine i j))
       ((i j k) (combine (combine i j) k))
       ((i j k l) (combine (combine (combine i j) k) l))
       ((i j k l m) (combine (combine (combine (combine i j) k) l) m))
       ((a b c d e f) (name (name a b c) d e f))
       ((a b c d e f g) (name (name a b c d) e f g))
       ((a b c d e f g h) (name (name a b c d) e f g h))
       (all (%fold-arguments name identity all))))))

(define bitwise-and (%bitwise-operator bitwise-and -1 %and))
(define bitwise-ior (%bitwise-operator bitwise-ior 0 %or))
(define bitwise-xor (%bitwise-operator bitwise-xor 0 %xor))

(define bitwise-eqv
  (case-lambda
    ((i j) (bitwise-not (bitwise-xor i j)))
    (all (%fold-arguments bitwise-eqv -1 all))))

(define (bitwise-nand i j) (bitwise-not (bitwise-and i j)))
(define (bitwise-nor i j) (bitwise-not (bitwise-ior i j)))
(define (bitwise-andc1 i j) (bitwise-and (bitwise-not i) j))
(define (bitwise-andc2 i j) (bitwise-and i (bitwise-not j)))
(define (bitwise-orc1 i j) (bitwise-ior (bitwise-not i) j))
(define (bitwise-orc2 i j) (bitwise-ior i (bitwise-not j)))
(define (bitwise-if mask i j) (bitwise-xor j (bitwise-and mask (bitwise-xor i j))))

(define (arithmetic-shift i count)
  (cond ((not (and (%fixnum? count) (< count 64) (> count -64)))
         (or (%long-shift (%checked-integer i) (%checked-integer count))
             (%fail "the exact result is too large, with the count" count)))
        ((>= count 0) (%shift-left i count))
        (else (%shift-right i (- 0 count)))))

;; Any count beyond the fixnums acts like the nearest fixnum.
(define (%long-shift i count)
  (%runtime tw_arithmetic_shift i
            (max -1152921504606846975 (min count 1152921504606846975))))

(define-syntax %without-sign
  (syntax-rules ()
    ((_ i) (if (< (%checked-integer i) 0) (- -1 i) i))))

;; For a fixnum, the sign is spread over the word and so flips every bit of a negative one.
(define-syntax %define-bit-measure
  (syntax-rules ()
    ((_ name on-fixnum routine)
     (define (name i)
       (if (%fixnum? i)
           (on-fixnum (%fx-xor i (%fx-shift-right i 60)))
           (%runtime routine (%without-sign i)))))))

(%define-bit-measure bit-count %fx-count-ones tw_bit_count)
(%define-bit-measure integer-length %fx-bit-length tw_bit_length)

(define (bit-set? index i)
  (%check-count index)
  (if (%fixnum? i)
      (odd? (%fx-shift-right i (min index 60)))
      (not (eq? (%runtime tw_bit_is_set (%without-sign i) index)
                (< i 0)))))

(define (copy-bit index i set?)
  (if (eq? (bit-set? index i) (not set?))
      (bitwise-xor i (arithmetic-shift 1 index))
      i))

(define (bit-swap index other i)
  (copy-bit index (copy-bit other i (bit-set? index i)) (bit-set? other i)))

(define (any-bit-set? mask i) (not (eq? (bitwise-and mask i) 0)))
(define (every-bit-set? mask i) (= (bitwise-and mask i) mask))

(define (first-set-bit i)
  (cond ((eq? i 0) -1)
        ((%fixnum? i) (%fx-trailing-zeros i))
        (else (integer-length (bitwise-andc2 (- (%checked-integer i) 1) i)))))

;; Ones from bit `start` up to but not including bit `end`.
(define-syntax %field-mask
  (syntax-rules ()
    ((_ start end)
     (begin
       (%check-range start end end)
       (- (arithmetic-shift 1 end) (arithmetic-shift 1 start))))))

(define (bit-field i start end) (arithmetic-shift (bitwise-and i (%field-mask start end)) (- start)))
(define (bit-field-any? i start end) (any-bit-set? (%field-mask start end) i))
(define (bit-field-every? i start end) (every-bit-set? (%field-mask start end) i))
(define (bit-field-clear i start end) (bitwise-andc2 i (%field-mask start end)))
(define (bit-field-set i start end) (bitwise-ior i (%field-mask start end)))
(define (bit-field-replace-same target source start end) (bitwise-if (%field-mask start end) source target))

(define (bit-field-replace target source start end)
  (bitwise-if (%field-mask start end) (arithmetic-shift source start) target))

(define (bit-field-rotate i count start end)
  (let* ((field (bit-field i start end))
         (width (- end start))
         (left (if (eq? width 0) 0 (modulo count width))))
    (bit-field-replace i
                       (bitwise-ior (arithmetic-shift field left) (arithmetic-shift field (- left width)))
                       start
                       end)))

(define (bit-field-reverse i start end)
  (bit-field-replace i (list->bits (reverse (bits->list (bit-field i start end) (- end start)))) start end))

(define bits->list
  (case-lambda
    ((i) (bits->list i (integer-length i)))
    ((i count)
     (%check-count count)
     (do ((index (- count 1) (- index 1)) (result '() (cons (bit-set? index i) result)))
         ((< index 0) result)))))

(define bits->vector
  (case-lambda
    ((i) (list->vector (bits->list i)))
    ((i count) (list->vector (bits->list i count)))))

;; Joining halves keeps the work from growing with the square of the length.
(define (vector->bits truths)
  (let join ((start 0) (count (vector-length truths)))
    (case count
      ((0) 0)
      ((1) (if (vector-ref truths start) 1 0))
      (else (let ((half (quotient count 2)))
              (+ (join start half) (arithmetic-shift (join (+ start half) (- count half)) half)))))))

(define (list->bits truths) (vector->bits (list->vector truths)))
(define (bits . truths) (list->bits truths))

(define (bitwise-fold combine seed i)
  (let ((end (integer-length i)))
    (do ((index 0 (+ index 1)) (seed seed (combine (bit-set? index i) seed)))
        ((>= index end) seed))))

(define (bitwise-for-each visit i)
  (for-each visit (bits->list i)))

(define (bitwise-unfold stop? bit-of next seed)
  (let loop ((seed seed) (truths '()))
    (if (stop? seed)
        (list->bits (reverse truths))
        (let ((truth (bit-of seed)))
          (loop (next seed) (cons truth truths))))))

(define (make-bitwise-generator i)
  (let ((index -1))
    (lambda ()
      (set! index (+ index 1))
      (bit-set? index i))))
