;;; How a set of characters is stored. No set is ever changed.
;;;
;;; Its boundaries are the increasing codes at which membership changes, so each two are a half-open
;;; range of members. A class of Unicode starts with only a `test`, because finding its boundaries
;;; takes milliseconds and most programs only ask what is in it.

(define-record-type <char-set>
  (%make-char-set ascii test boundaries)
  char-set?
  ;; A byte for each ASCII character, which is 1 for a member.
  (ascii %char-set-ascii)
  (test %char-set-test)
  (boundaries %known-boundaries %set-known-boundaries!))

(define (%char-set-of-boundaries boundaries)
  (let ((ascii (make-bytevector 128 0)))
    (do ((index 0 (+ index 2)))
        ((or (>= index (vector-length boundaries)) (>= (vector-ref boundaries index) 128)))
      (do ((code (vector-ref boundaries index) (+ code 1)))
          ((>= code (min 128 (vector-ref boundaries (+ index 1)))))
        (bytevector-u8-set! ascii code 1)))
    (%make-char-set ascii #f boundaries)))

;; The test must hold of no character that is unassigned or for private use.
(define (%char-set-of-class test)
  (let ((ascii (make-bytevector 128 0)))
    (do ((code 0 (+ code 1))) ((>= code 128) (%make-char-set ascii test #f))
      (when (test (integer->char code)) (bytevector-u8-set! ascii code 1)))))

(define %scalar-boundaries '#(0 #xD800 #xE000 #x110000))

;; Unicode assigns nothing in planes 4 to 13, and keeps the last two for private use.
(define %assigned-boundaries '#(0 #xD800 #xF900 #x40000 #xE0000 #xE1000))

(define-syntax %check-char-set
  (syntax-rules ()
    ((_ set) (unless (char-set? set) (%fail-type "expected a char-set, got" set)))))

(define-syntax %boundaries
  (syntax-rules ()
    ((_ expression)
     (let ((set expression))
       (%check-char-set set)
       (or (%known-boundaries set) (%find-boundaries! set))))))

(define (%find-boundaries! set)
  (let ((boundaries (%filter-boundaries (%char-set-test set) %assigned-boundaries)))
    (%set-known-boundaries! set boundaries)
    boundaries))

(define (char-set-contains? set character)
  (%check-char-set set)
  (let ((code (char->integer character)))
    (if (< code 128)
        (eq? (bytevector-u8-ref (%char-set-ascii set) code) 1)
        (%contains-beyond-ascii? set character))))

(define (%contains-beyond-ascii? set character)
  (let ((boundaries (%known-boundaries set)))
    (if boundaries
        (odd? (%count-boundaries-to boundaries (char->integer character)))
        ((%char-set-test set) character))))

;; How many boundaries are at most `code`.
(define (%count-boundaries-to boundaries code)
  (let search ((low 0) (high (vector-length boundaries)))
    (if (< low high)
        (let ((middle (quotient (+ low high) 2)))
          (if (<= (vector-ref boundaries middle) code) (search (+ middle 1) high) (search low middle)))
        low)))

;; Folds over the members, upwards.
(define (%fold-boundaries combine seed boundaries)
  (let ranges ((index 0) (seed seed))
    (if (< index (vector-length boundaries))
        (let ((end (vector-ref boundaries (+ index 1))))
          (let members ((code (vector-ref boundaries index)) (seed seed))
            (if (< code end)
                (members (+ code 1) (combine (integer->char code) seed))
                (ranges (+ index 2) seed))))
        seed)))

;; A member that follows another lengthens its range.
(define (%filter-boundaries test boundaries)
  (define (consider character reversed)
    (let ((code (char->integer character)))
      (cond ((not (test character)) reversed)
            ((and (pair? reversed) (= code (car reversed))) (cons (+ code 1) (cdr reversed)))
            (else (cons (+ code 1) (cons code reversed))))))
  (list->vector (reverse (%fold-boundaries consider '() boundaries))))

;; The boundaries of the codes for which `(keep? in-a? in-b?)` holds. It must not hold outside both.
(define (%merge-boundaries keep? a b)
  (define past-all #x110001)
  (define (boundary-at boundaries index)
    (if (< index (vector-length boundaries)) (vector-ref boundaries index) past-all))
  (let loop ((i 0) (j 0) (inside? #f) (reversed '()))
    (let* ((x (boundary-at a i)) (y (boundary-at b j)) (code (min x y)))
      (if (= code past-all)
          (list->vector (reverse reversed))
          (let* ((i (if (= x code) (+ i 1) i))
                 (j (if (= y code) (+ j 1) j))
                 (kept? (keep? (odd? i) (odd? j))))
            (loop i j kept? (if (eq? kept? inside?) reversed (cons code reversed))))))))

(define (%unite-boundaries a b) (%merge-boundaries (lambda (in-a? in-b?) (or in-a? in-b?)) a b))
(define (%intersect-boundaries a b) (%merge-boundaries (lambda (in-a? in-b?) (and in-a? in-b?)) a b))
(define (%subtract-boundaries a b) (%merge-boundaries (lambda (in-a? in-b?) (and in-a? (not in-b?))) a b))
(define (%differ-boundaries a b) (%merge-boundaries (lambda (in-a? in-b?) (not (eq? in-a? in-b?))) a b))

;; Uniting halves sorts the characters as it goes.
(define (%boundaries-of-string text)
  (let unite ((start 0) (end (string-length text)))
    (case (- end start)
      ((0) (vector))
      ((1) (let ((code (char->integer (string-ref text start)))) (vector code (+ code 1))))
      (else (let ((middle (quotient (+ start end) 2)))
              (%unite-boundaries (unite start middle) (unite middle end)))))))
